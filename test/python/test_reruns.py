"""A rerun takes only its own flows for done, and ends as a whole run does."""

import subprocess
import warnings
from pathlib import Path

import flowfields
import numpy as np
import pytest
import tifffile
from flowfields import batch
from flowfields._sources import SourceRun
from footage import PROGRAM, ffmpeg, save, y4m_of


def test_one_changed_pixel_makes_another_source(program, scene):
    stack = np.stack([scene[..., 0]] * 3)
    other = stack.copy()
    other[1, 101, 203] ^= 1
    tifffile.imwrite("one.tif", stack, photometric="minisblack")
    tifffile.imwrite("other.tif", other, photometric="minisblack")
    assert program.run("one.tif out")[0] == 0
    code, messages = program.run("other.tif out")
    assert code == 1 and "other frames" in messages

    results = [
        subprocess.run([*PROGRAM, "-", "live"], input=y4m_of(frames), capture_output=True)
        for frames in (stack, stack, other)
    ]
    assert [result.returncode for result in results] == [0, 0, 1]
    assert b"from frame 1 on" in results[2].stderr


def test_cuts_and_repeats_are_named_again(program, pan):
    save([pan[0], pan[1], pan[1], pan[2, ::-1], pan[3, ::-1], pan[4, ::-1]])
    whole = program.run("in out")
    assert whole[0] == 0 and "2 and 3 look unrelated" in whole[1] and "repeated ones: 2" in whole[1]
    Path("out/4.flo").unlink()
    assert program.run("in out") == whole
    assert program.run("in out --frames=3:") == (0, "")
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        batch.run({"in": "out"}, ".", flowfields.FlowFields("ultrafast"), workers=1)
    assert len(notes) == 2

    # The notes go with the flows.
    for flow in Path("out").glob("*.flo"):
        flow.unlink()
    save(pan)
    for _ in range(2):
        assert program.run("in out") == (0, "")


def test_frames_that_lost_the_reference_are_named_again(program, scene):
    save([scene[:70, 12 * i :][:, :90] for i in range(11)])
    whole = program.run("in out --reference=0")
    assert "guess" in whole[1]
    assert program.run("in out --reference=0") == whole


@pytest.mark.parametrize("options", ["", "--reference=0"])
def test_damage_that_was_kept_is_named_by_every_run(program, scene, options):
    save([scene[i:, i:][:200, :300] for i in range(12)])
    ffmpeg("-i in/%d.png -pix_fmt yuv420p -g 4 -bf 0 -crf 5 whole.ts")
    data = Path("whole.ts").read_bytes()
    at = len(data) // 188 // 2 * 188
    Path("clip.ts").write_bytes(data[:at] + data[at + 376 :])
    kept = program.run(f"clip.ts out {options} --damaged=keep")
    assert kept[0] == 0 and "damaged" in kept[1]
    assert program.run(f"clip.ts out {options} --damaged=keep") == kept
    code, messages = program.run(f"clip.ts out {options}")
    assert code == 1 and "a run with --damaged=keep" in messages


@pytest.mark.parametrize("options", [{"output": b"out"}, {"output": b"out.csv", "points": b"points.csv"}])
def test_a_chunk_writes_nothing_once_its_run_has_ended(program, pan, options):
    save(pan)
    Path("points.csv").write_text("9,9\n")
    stopped = SourceRun(Path("in"), flowfields.FlowFields("ultrafast"), options, 16)
    chunk = next(stopped.chunks())
    stopped.source.release()
    assert b"its run has ended" in chunk.compute()[0][0]
    assert not [*Path().glob("out/*.flo"), *Path().glob("out.csv")]
