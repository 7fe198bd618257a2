"""--reference with its flows, its images and its models of motion."""

import csv
import os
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
from footage import INSIDE, STEP, assert_still, contents_of, ffmpeg, save_frames, times_of


def rows_of(path):
    with open(path) as file:
        return list(csv.reader(file))


FOLLOWING = (Path(__file__).parents[3] / "doc/tracking.md").read_text(encoding="utf-8")


def table_of(path, frames):
    return np.loadtxt(path, delimiter=",", skiprows=1).reshape(frames, -1, 5)


@pytest.mark.parametrize("source", ["in", "in.mkv"])
def test_flows_lead_from_the_reference_both_ways(program, pan, source):
    save_frames(pan)
    subprocess.run(
        ["ffmpeg", "-v", "error", "-i", "in/f%d.png", "-c:v", "libx264rgb", "-qp", "0", "in.mkv"], check=True
    )
    flows, messages = program.flows(f"{source} --reference=3 --confidence=seen --aligned=still --view=v.avi")
    assert messages == "" and [int(name[-1]) for name in flows] == [0, 1, 2, 4, 5]
    for name, flow in flows.items():
        assert np.abs(flow - (int(name[-1]) - 3) * STEP)[INSIDE].mean() < 0.15
        assert cv2.imread(f"seen/{name}.png")[INSIDE].mean() > 230
    aligned = [cv2.imread(str(path)) for path in sorted(Path("still").glob("*.png"))]
    assert len(aligned) == 6 and (aligned[3] == pan[3]).all()
    assert_still(aligned, pan[3], 3)
    assert not aligned[0][:, :7].any()
    assert times_of("v.avi") * 25 == pytest.approx([0, 1, 2, 4, 5])


@pytest.mark.parametrize("format", ["flo", "png"])
def test_a_rerun_writes_what_is_missing_as_it_was(program, pan, format):
    save_frames(pan)
    line = f"in out --reference=2 --aligned=still --confidence=seen --format={format}"
    assert program.run(line) == (0, "")
    whole, written = contents_of(), Path(f"out/f3.{format}").stat().st_mtime_ns
    for lost in (f"out/f4.{format}", "still/f0.png", "still/f2.png", "seen/f5.png"):
        Path(lost).write_bytes(whole[Path(lost)][:40])
    assert program.run(line) == (0, "")
    assert contents_of() == whole and Path(f"out/f3.{format}").stat().st_mtime_ns == written

    for other in ("--reference=1", ""):
        code, messages = program.run(f"in out {other} --format={format}")
        assert code == 1 and "computed with 'reference 2'" in messages
    cv2.imwrite("in/f2.png", pan[2] // 2)
    code, messages = program.run(line)
    assert code == 1 and "computed from other frames" in messages


def test_frames_of_other_types_are_followed(program, pan):
    grey = [cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY) for frame in pan]
    save_frames([pan[0], grey[1], pan[2].astype(np.uint16) * 257, pan[3]])
    for reference in range(3):
        for name, flow in program.flows(f"in --reference={reference}")[0].items():
            assert np.abs(flow - (int(name[-1]) - reference) * STEP)[INSIDE].mean() < 0.3


@pytest.mark.parametrize(
    ("line", "code", "cause"),
    [
        ("in out --reference=6", 1, "frames are 0 to 5"),
        ("in out --reference=-1", 2, "the reference is '-1'"),
        ("in out --reference=1 --frames=2:4", 2, "not among the frames 2:4"),
        ("in out --reference=0 --step=2", 2, "--step cannot be used"),
        ("in out --reference=0 --stride=2", 2, "--stride cannot be used"),
        ("in out --motion=rigid", 2, "--motion cannot be used without a frame to align to"),
        ("in out --backward-confidence=seen", 2, "such as --reference=0"),
        ("in out --reference=0 --motion=stiff", 2, "free, smooth, affine, rigid"),
        ("in out --reference=0 --resample=cubic", 2, "add --aligned"),
        ("in out --reference=none.png", 1, "none.png"),
        ("in - --format=stmap", 2, "cannot go to the standard output"),
        ("in out.csv --points=late.csv", 1, "picked in frame 6, but the frames are 0 to 5"),
        ("in out.csv --points=two.csv --motion=rigid", 1, "--motion moves only the reference's points"),
        ("in out --aligned=still", 2, "such as --reference=0"),
        ("in out --reference=0 --aligned=still.gif", 2, "a folder or a .tif"),
        ("in out --reference=0 --aligned=out", 2, "a folder of their own"),
        ("in out --reference=0 --aligned=in", 1, "it holds the frames"),
        ("in out --reference=0 --aligned=in/still.tif", 1, "taken for a frame"),
        ("in out.csv --reference=0", 2, "--points"),
        ("in out --points=p.csv", 2, "name a .csv file"),
        ("in out.csv --points=p.csv --format=npy", 2, "--format cannot be used"),
        ("in p.csv --points=p.csv", 1, "would overwrite p.csv"),
        (
            "in out.csv --points=far.csv --confidence=seen",
            1,
            "line 2 is '90,5', which lies outside the frame of 90x70",
        ),
        ("in out.csv --points=none.csv", 1, "none.csv"),
        ("in out.csv --points=p.csv --view=v.txt", 1, "unknown video format"),
        ("in/f0.png in/f1.png out.flo --reference=0", 2, "--reference is for a video"),
    ],
)
def test_mistakes_are_named_and_write_nothing(program, pan, line, code, cause):
    save_frames(pan)
    Path("p.csv").write_text("5,5\n")
    Path("far.csv").write_text("5,5\n90,5\n")
    Path("late.csv").write_text("frame,x,y\n0,5,5\n6,5,5\n")
    Path("two.csv").write_text("frame,x,y\n0,5,5\n3,5,5\n")
    before = contents_of()
    result = program.run(line)
    assert result[0] == code and cause in result[1], result
    assert contents_of() == before


def test_a_bad_frame_costs_its_flow_and_the_stack(program, pan):
    save_frames(pan)
    Path("in/f2.png").write_bytes(b"no image")
    code, messages = program.run("in out --reference=0 --aligned=still.tif")
    assert code == 1 and "f2.png" in messages and "still.tif: it was not written" in messages
    assert sorted(path.name for path in Path().iterdir()) == ["in", "out"]
    assert np.abs(flowfields.read_flow("out/f3.flo") - 3 * STEP)[INSIDE].mean() < 0.15


def test_frames_that_have_lost_the_reference_are_named(program, pan):
    frames = [cv2.resize(frame, None, fx=3, fy=3) for frame in pan]
    save_frames([*frames[:2], np.zeros_like(frames[0]), frames[3]])
    assert program.flows("in --reference=0")[1].endswith("so their flow is a guess: 2\n")
    with pytest.warns(batch.BatchWarning, match="so their flow is a guess: 2$"):
        batch.run("in", "by_batch", flowfields.FlowFields("ultrafast"), reference=0)


@pytest.mark.parametrize("motion", ["free", "smooth", "affine", "rigid"])
def test_frames_after_a_cut_are_named_with_every_model(program, pan, motion):
    frames = [cv2.resize(frame, None, fx=3, fy=3) for frame in pan]
    save_frames([*frames[:3], *(frame[::-1] for frame in frames[3:])])
    assert program.flows(f"in --reference=0 --motion={motion}")[1].endswith("is a guess: 3 to 5\n")


@pytest.mark.parametrize("line", ["in out.csv --points=pipe", "in out --mask=pipe"])
def test_a_pipe_is_refused_where_a_file_is_read_twice(program, pan, line):
    save_frames(pan)
    os.mkfifo("pipe")
    code, messages = program.run(line)
    assert code == 2 and "cannot be a pipe: save it to a file" in messages


def test_a_batch_writes_what_the_program_does(program, pan):
    save_frames(pan, "one")
    save_frames(pan[::-1], "two")
    Path("p.csv").write_text("20,30\n")
    algorithm = flowfields.FlowFields("ultrafast")
    batch.run(["one", "two"], "flows", algorithm, reference=2, aligned="still", chunk_pairs=1)
    assert program.run("two own --reference=2 --aligned=own_still") == (0, "")
    for ours, theirs in (("own", "flows/two"), ("own_still", "still/two")):
        assert {p.name: b for p, b in contents_of(ours).items()} == {
            p.name: b for p, b in contents_of(theirs).items()
        }

    assert (
        batch.main(["one", "--output=tables", "--points=p.csv", "--aligned=one.tif", "--preset=ultrafast"])
        == 0
    )
    assert program.run("one own.csv --points=p.csv") == (0, "")
    assert rows_of("tables/one.csv") == rows_of("own.csv")
    assert tifffile.imread("one.tif").shape == pan.shape
    with pytest.raises(ValueError, match="only one source"):
        batch.run(["one", "two"], "flows", reference=2, aligned="still.tif")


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


@pytest.mark.parametrize("options", ["in --resize=96x96", "wide.mkv"])
def test_a_rigid_motion_turns_in_true_proportions(program, scene, options):
    soft = cv2.GaussianBlur(scene, (0, 0), 2)
    frames = [
        cv2.warpAffine(soft, cv2.getRotationMatrix2D((210, 130), 2 * t, 1), (420, 260))[80:180, 110:310]
        for t in range(5)
    ]
    save_frames(frames)
    ffmpeg("-i in/f%d.png -vf scale=100:100,setsar=2 -c:v ffv1 wide.mkv")
    flow = list(program.flows(f"{options} --reference=0 --motion=rigid")[0].values())[-1]
    scale = np.array([200, 100]) / flow.shape[1::-1]
    places = (np.dstack(np.indices(flow.shape[:2])[::-1]) + 0.5) * scale - 0.5 - (100, 50)
    truth = places @ cv2.getRotationMatrix2D((0, 0), 8, 1)[:, :2].T - places
    assert np.abs(flow * scale - truth).max() < 0.5


@pytest.mark.parametrize("reference", ["0", "in/f0.tif"])
def test_a_reference_without_data_ends_the_run(program, pan, reference):
    Path("in").mkdir()
    for number, frame in enumerate(pan[:3, ..., 0].astype("f4")):
        tifffile.imwrite(f"in/f{number}.tif", frame if number else frame * np.nan)
    assert "the reference has no data" in program.refusal(f"in out --reference={reference}")


def test_a_bad_first_frame_costs_only_itself_with_an_image_as_the_reference(program, pan):
    save_frames(pan[:3])
    cv2.imwrite("template.png", pan[0])
    Path("in/f0.png").write_text("damaged")
    code, messages = program.run("in out --reference=template.png")
    assert code == 1 and "f0.png" in messages
    assert np.abs(flowfields.read_flow("out/f2.flo")[INSIDE] - 2 * STEP).max() < 0.3
