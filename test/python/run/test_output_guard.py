"""What an output may replace."""

import subprocess
from pathlib import Path

import cv2
import flowfields
import numpy as np
import OpenEXR
import pytest
from flowfields import batch
from footage import PROGRAM, all_files, ffmpeg, save


def assert_refused(program, line, words):
    before = all_files()
    code, messages = program.run(line)
    assert code == 1 and words in messages
    assert all_files() == before


@pytest.mark.parametrize(("extension", "gain"), [("png", 1), ("png", 257), ("tif", 1), ("tif", 0.5)])
def test_a_wildcard_does_not_make_a_flow_of_the_third_frame(program, pan, extension, gain):
    save(pan[:3].astype({1: "u1", 257: "u2", 0.5: "f4"}[gain]) * gain, extension=extension)
    first, second, third = (f"in/{number}.{extension}" for number in range(3))
    assert_refused(program, f"{first} {second} {third}", "not a flow")
    assert_refused(program, f"{first} {second} out.flo --backward={third}", "not a flow")
    with pytest.raises(OSError, match="not a flow"):
        flowfields.write_flow(third, np.zeros((4, 4, 2)))


def test_renders_arrays_and_photographs_are_no_flows_either(program, pan):
    save(pan[:2])
    OpenEXR.File({}, {"RGB": pan[2].astype("f4") / 255}).write("render.exr")
    np.save("frames.npy", pan)
    cv2.imwrite("flow_x_mine.jpg", pan[0, ..., 0])
    for output in ("render.exr", "frames.npy", "mine.jpg --bound=9"):
        assert_refused(program, f"in/0.png in/1.png {output}", "not a flow")


@pytest.mark.parametrize(
    "output", ["f.png", "f.tif", "f.exr", "f.exr --format=stmap", "f.npy", "f.jpg --bound=9"]
)
def test_a_command_can_be_run_twice(program, pan, output):
    save(pan[:2])
    for _ in range(2):
        assert program.run(f"in/0.png in/1.png {output} --view=view.png --confidence=sure.png") == (0, "")


def test_no_output_replaces_an_input_or_another_output(program, pan):
    save(pan[:3])
    ffmpeg("-i in/%d.png clip.mp4")
    Path("in/1.png").rename("elsewhere.png")
    Path("in/1.png").symlink_to("../elsewhere.png")
    Path("points.csv").write_text("9,9\n")
    assert_refused(program, "in tracks.csv --points=points.csv --view=elsewhere.png", "overwrite in/1.png")
    assert_refused(program, "in out --reference=0 --aligned=both.mp4 --view=both.mp4", "overwrite both.mp4")
    before = all_files()
    for option in ("--aligned=clip.mp4", "--view=clip.mp4"):
        with open("clip.mp4", "rb") as clip:
            result = subprocess.run(
                [*PROGRAM, "-", "out", "--reference=0", option], stdin=clip, capture_output=True
            )
        assert result.returncode == 1 and b"behind the standard input" in result.stderr
    assert all_files() == before


def test_a_name_that_is_made_up_spares_the_file_of_a_user(program, pan):
    save(pan[:3], "mouse")
    Path("points.csv").write_text("9,9\n")
    Path("mouse.csv").write_text("day,weight\n1,21.5\n")
    follow = {"algorithm": flowfields.FlowFields("ultrafast"), "points": "points.csv", "workers": 1}
    with pytest.raises(batch.BatchError, match="not a table of tracks"):
        batch.run("mouse", ".", **follow)
    assert Path("mouse.csv").read_text() == "day,weight\n1,21.5\n"
    for _ in range(2):
        assert batch.run("mouse", "tracks", **follow)[0].read_text().startswith("frame,point")

    Path("out").mkdir()
    Path("out/flowfields-parameters.yml").write_text("randomSeed: 3  # mine\n")
    assert_refused(program, "mouse out --params=out/flowfields-parameters.yml", "record would overwrite it")

    assert program.run("mouse flows --frames=0:1") == (0, "")
    for extension in ("tif", "png"):
        cv2.imwrite(f"flows/1.{extension}", pan[0])
        assert_refused(program, f"mouse flows --format={extension}", "not a flow")
