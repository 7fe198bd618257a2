"""A video is read backwards and with a step, each frame once."""

from pathlib import Path

import flowfields
import numpy as np
import pytest
from footage import ffmpeg, save


def test_backwards_through_a_group_that_does_not_fit_into_memory(program):
    ffmpeg("-f lavfi -i testsrc2=s=1920x1080 -frames:v 45 -preset ultrafast -g 99 -sc_threshold 0 long.mp4")
    ffmpeg("-i long.mp4 -vf reverse -preset ultrafast -qp 0 reversed.mp4")
    back = program.flows("long.mp4 --reference=44 --resize=48x0")[0]
    assert len(back) == 44 and not list(Path("out").glob(".*decoded*"))
    forth = program.flows("reversed.mp4 --reference=0 --resize=48x0")[0]
    assert np.array_equal(list(back.values())[::-1], list(forth.values()))


@pytest.mark.parametrize(("step", "stride"), [(2, 1), (3, 2), (2, 3), (7, 1)])
@pytest.mark.parametrize("source", ["clip.mkv", "in"])
def test_overlapping_pairs_are_those_of_their_two_frames(program, scene, source, step, stride):
    frames = [scene[i * i // 8 :, 2 * i :][:48, :64] for i in range(11)]
    save(frames)
    ffmpeg("-i in/%d.png -c:v ffv1 clip.mkv")
    line = f"{source} out --step={step} --stride={stride}"
    assert program.run(line)[0] == 0
    paths = sorted(Path("out").glob("*.flo"), key=lambda path: int(path.stem))
    assert [int(path.stem) for path in paths] == list(range(0, 11 - step, stride))
    for path in paths[1::2]:
        path.unlink()
    assert program.run(line)[0] == 0
    for path in paths:
        expected = flowfields.calc(frames[int(path.stem)], frames[int(path.stem) + step], "ultrafast")
        assert np.array_equal(flowfields.read_flow(path), expected)
