"""A rerun takes only its own flows for done, and ends as a whole run does."""

import subprocess
import warnings
from pathlib import Path

import cv2
import flowfields
import numpy as np
import pytest
import tifffile
from flowfields import batch
from flowfields._sources import SourceRun
from footage import PROGRAM, contents_of, ffmpeg, save, save_frames, y4m_of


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


def test_a_run_says_that_another_version_began_the_folder(program, clip):
    assert program.run("in out --frames=0:2") == (0, "")
    record = Path("out/flowfields-parameters.yml")
    record.write_text(record.read_text().replace("by flowfields ", "by flowfields 9"))
    code, messages = program.run("in out")
    assert code == 0 and "another version" in messages and len(list(Path("out").glob("*.flo"))) == 5


def test_a_folder_of_aligned_frames_keeps_its_resampling(program, pan):
    save_frames(pan)
    line = "in out --reference=0 --aligned=still --resize=72x0"
    assert program.run(f"{line} --resample=linear") == (0, "")
    whole = contents_of()
    Path("still/f4.png").unlink()
    assert program.run(line) == (0, "") and contents_of() == whole
    assert "resample cubic" in program.run(f"{line} --resample=cubic")[1]


def test_a_line_break_in_a_name_does_not_break_the_record(program, pan):
    Path("in").mkdir()
    for t in range(3):
        cv2.imwrite(f"in/two\nlines.{t}.png", pan[t])
    assert program.run("in out") == (0, "") and program.run("in out") == (0, "")
    cv2.imwrite("in/two\nlines.1.png", pan[4])
    assert "other frames" in program.run("in out")[1]


def test_a_folder_of_labels_stays_one(program, pan):
    save_frames(pan)
    assert program.run("in --reference=0 --aligned=still --resample=nearest --frames=:2") == (0, "")
    assert program.run("in --reference=0 --aligned=still") == (0, "")
    assert "resample nearest" in Path("still/flowfields-options.txt").read_text()
