"""Points of any frame, the backward flow, models of motion, reference images and aligned clips."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import cv2
import flowfields
import numpy as np
import OpenEXR
import pytest
import tifffile
from flowfields import batch
from test_following import INSIDE, STEP, assert_still, contents_of, save_frames

FOLLOWING = (Path(__file__).parents[2] / "doc/tracking.md").read_text(encoding="utf-8")


def table_of(path, frames):
    return np.loadtxt(path, delimiter=",", skiprows=1).reshape(frames, -1, 5)


@pytest.mark.parametrize(
    "more", ["", "--reference=3", "--resize=135x0 --view=v.avi", "--reference=in/f0.png"]
)
def test_each_point_is_followed_both_ways_from_its_own_frame(program, pan, more):
    save_frames(pan)
    picked = np.array([(0, 20, 20), (5, 60, 45), (2, 40.5, 30), (2, 50, 25), (4, 30, 50)])
    np.savetxt("p.csv", picked, "%g", ",", header="frame,x,y", comments="")
    assert program.run(f"in tracks.csv --points=p.csv {more}") == (0, "")
    table = table_of("tracks.csv", 6)
    expected = picked[:, 1:] + (np.c_[:6] - picked[:, 0])[..., None] * STEP
    assert np.abs(table[..., 2:4] - expected).max() < 0.3 and table[..., 4].all()


def test_late_points_are_found_again_behind_a_post(program, scene):
    frames = [scene[60 - t : 180 - t, 100 - 2 * t : 280 - 2 * t].copy() for t in range(24)]
    for t, frame in enumerate(frames):
        across = np.arange(180) - (230 - 12 * t)
        is_post = (across >= 0) & (across < 36)
        frame[:, is_post] = scene[130:250, across[is_post]] // 3
    save_frames(frames)
    picked = np.array([(t, 50 + 10 * t, 20 + 15 * t) for t in range(5)])
    np.savetxt("p.csv", picked, "%g", ",", header="frame,x,y", comments="")
    assert program.run("in tracks.csv --points=p.csv") == (0, "")
    table = table_of("tracks.csv", 24)
    expected = picked[:, 1:] + (np.c_[:24] - picked[:, 0])[..., None] * (2, 1)
    is_deep_behind = np.abs(expected[..., 0] - (248 - 12 * np.c_[:24])) < 12
    assert is_deep_behind.any(axis=0).all() and not table[is_deep_behind, 4].any()
    assert np.abs(table[-1, :, 2:4] - expected[-1]).max() < 0.3 and table[-1, :, 4].all()


def test_a_stream_has_rows_from_the_frame_of_each_point_on(program, pan):
    Path("p.csv").write_text("x,y,frame\n20,20,0\n40,30,3\n")
    stream = b"YUV4MPEG2 W90 H70 F25:1 Cmono\n" + b"".join(
        b"FRAME\n" + frame[..., 1].tobytes() for frame in pan
    )
    command = [Path(sys.executable).with_name("flowfields"), "-", "-", "--points=p.csv", "--preset=ultrafast"]
    rows = np.loadtxt(subprocess.check_output(command, input=stream).decode().splitlines()[1:], delimiter=",")
    assert np.allclose(rows[rows[:, 1] == 1][:, [0, 2, 3]], [(3, 40, 30), (4, 43, 32), (5, 46, 34)], atol=0.3)
    assert len(rows) == 9


def test_the_backward_flow_as_an_st_map_and_its_confidence(program, pan):
    save_frames(pan)
    line = "in out --reference=1 --backward=back --backward-confidence=shown --format=stmap --view=v.avi"
    assert program.run(line) == (0, "")
    found = {
        name: c.pixels for name, c in OpenEXR.File("back/f5.exr", separate_channels=True).channels().items()
    }
    y, x = np.mgrid[:70, :90]
    assert np.abs(found["R"] * 90 - (x - 12 + 0.5))[INSIDE].mean() < 0.15
    assert np.abs((1 - found["G"]) * 70 - (y - 8 + 0.5))[INSIDE].mean() < 0.15
    for confidence in (found["A"], cv2.imread("shown/f5.png", 0) / 255):
        assert confidence[INSIDE].mean() > 0.9 and confidence[:, :10].max() == 0
    whole = contents_of()
    Path("back/f3.exr").unlink()
    assert program.run(line) == (0, "") and contents_of() == whole
    code, messages = program.run(line.replace("stmap", "exr"))
    assert code == 1 and "format stmap" in messages


@pytest.mark.parametrize("kind", ["u1", "f4"])
def test_an_image_of_another_depth_is_the_reference(program, pan, kind):
    tifffile.imwrite("in.tif", pan[1:, ..., 0] * np.uint16(13) + 900)
    tifffile.imwrite("template.tif", pan[0, ..., 0].astype(kind))
    line = "in.tif --reference=template.tif --aligned=still.tif"
    flows, _ = program.flows(line)
    assert [np.abs(flow - t * STEP)[INSIDE].mean() < 0.15 for t, flow in enumerate(flows.values(), 1)] == [
        True
    ] * 5
    aligned = tifffile.imread("still.tif")
    assert aligned.shape == (5, 70, 90)
    assert_still(aligned, pan[0, ..., 0] * 13.0 + 900, 30)
    tifffile.imwrite("template.tif", pan[1, ..., 0])
    code, messages = program.run(f"{line} out")
    assert code == 1 and "reference-picture" in messages


def test_the_motion_is_recorded_and_a_batch_takes_all_options(program, pan):
    save_frames(pan)
    options = "--reference=in/f0.png --motion=rigid --resample=nearest --format=stmap"
    assert program.run(
        f"in a/flow/in {options} --backward=a/back/in --backward-confidence=a/seen/in --aligned=a/still/in"
    ) == (0, "")
    line = f"in --output=b/flow {options} --backward=b/back --backward-confidence=b/seen --aligned=b/still"
    assert batch.main([*line.split(), "--preset=ultrafast"]) == 0
    ours, theirs = ({path.parts[1:]: data for path, data in contents_of(top).items()} for top in "ab")
    assert ours == theirs and len(ours) > 24
    assert (cv2.imread("a/still/in/f5.png") == pan[0])[INSIDE].all()
    code, messages = program.run("in a/flow/in --reference=in/f0.png --format=stmap")
    assert code == 1 and "motion rigid" in messages


def test_a_folder_of_aligned_frames_keeps_its_resampling(program, pan):
    save_frames(pan)
    line = "in out --reference=0 --aligned=still --resize=72x0"
    assert program.run(f"{line} --resample=linear") == (0, "")
    whole = contents_of()
    Path("still/f4.png").unlink()
    assert program.run(line) == (0, "") and contents_of() == whole
    assert "resample cubic" in program.run(f"{line} --resample=cubic")[1]


def test_fine_detail_does_not_pulse_and_stays_in_its_range(program):
    detail = np.fft.fft2(cv2.GaussianBlur(np.random.default_rng(0).normal(size=(96, 96)), (0, 0), 0.9))
    pages = np.array(
        [np.fft.ifft2(detail * np.exp(-1j * np.pi * np.fft.fftfreq(96) * t)).real for t in range(3)]
    )
    tifffile.imwrite(
        "in.tif", pages := (2000 + 3000 * pages).clip(0, 4095).astype("u2"), photometric="minisblack"
    )
    contrasts = {}
    for resampling in ("cubic", "linear"):
        program.flows(f"in.tif --reference=0 --aligned=still.tif --resample={resampling}")
        aligned = tifffile.imread("still.tif")
        contrasts[resampling] = aligned[1][INSIDE].std() / pages[0][INSIDE].std()
        assert aligned.max() <= 4095
    assert abs(contrasts["cubic"] - 1) < 0.02 and contrasts["linear"] < 0.95


@pytest.mark.parametrize(
    "saved",
    [
        {
            "imagej": True,
            "resolution": (4, 4),
            "metadata": {"axes": "TYX", "unit": "micron", "finterval": 0.125},
        },
        {
            "ome": True,
            "metadata": {"axes": "TYX", "PhysicalSizeX": 0.25, "PhysicalSizeY": 0.25, "TimeIncrement": 0.125},
        },
    ],
)
def test_an_aligned_stack_keeps_its_calibration(program, pan, saved):
    tifffile.imwrite("in.tif", pan[..., 0], **saved)
    program.flows("in.tif --reference=2 --aligned=still.tif")
    with tifffile.TiffFile("still.tif") as file:
        assert (file.imagej_metadata["unit"], file.imagej_metadata["finterval"]) == ("micron", 0.125)
        assert file.pages[0].resolution == (4, 4)


def test_an_aligned_video_has_all_frames_in_order(program, pan):
    frames = pan.copy()
    for t, frame in enumerate(frames):
        frame[2 * t + 26 : 2 * t + 42, 3 * t + 32 : 3 * t + 48] = 40 * t
    save_frames(frames)
    program.flows("in --reference=2 --motion=rigid --aligned=steady.mp4")
    video = cv2.VideoCapture("steady.mp4")
    shown = np.array([video.read()[1] for _ in range(6)])
    assert not video.read()[0]
    assert np.abs(shown[:, 34:42, 42:50].mean(axis=(1, 2, 3)) - 40 * np.arange(6)).max() < 6


def test_the_commands_of_the_manual(program, scene):
    frames = np.array([scene[40 - t : 136 - t, 60 - 2 * t : 188 - 2 * t] for t in range(12)])
    save_frames(frames)
    subprocess.run(["ffmpeg", "-v", "error", "-i", "in/f%d.png", "-crf", "5", "clip.mp4"], check=True)
    tifffile.imwrite("stack.tif", frames.transpose(0, 3, 1, 2), imagej=True, metadata={"axes": "TCYX"})
    tifffile.imwrite("template.tif", frames[0, ..., 1])
    Path("points.csv").write_text("frame,x,y\n0,30,40\n10,70,60\n")
    commands = re.findall("^    flowfields (.*)", FOLLOWING, re.MULTILINE)
    assert len(commands) >= 6
    for command in commands:
        subprocess.run([Path(sys.executable).with_name("flowfields"), *shlex.split(command)], check=True)
    assert np.allclose(table_of("tracks.csv", 12)[[0, 11], 1, 2:4], [(50, 50), (72, 61)], atol=0.3)
    assert np.abs(flowfields.read_flow("shakes/000011.flo") - (22, 11)).max() < 0.1
    assert Path("maps/000011.exr").exists() and cv2.VideoCapture("steady.mp4").read()[0]
    for name in ("still.tif", "registered.tif"):
        assert_still(tifffile.imread(name)[:, 1, :80, :100], frames[0, :80, :100, 1], 2)
