"""--reference, --aligned and --points, and the class Tracker."""

import csv
import os
import subprocess
from pathlib import Path

import cv2
import flowfields
import numpy as np
import OpenEXR
import pytest
import rasterio
import tifffile
from flowfields import batch
from footage import times_of

STEP = np.array([3, 2])
INSIDE = np.s_[16:-16, 18:-18]


def save_frames(frames, folder="in"):
    Path(folder).mkdir()
    for number, frame in enumerate(frames):
        cv2.imwrite(f"{folder}/f{number}.png", frame)


def contents_of(folder="."):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def rows_of(path):
    with open(path) as file:
        return list(csv.reader(file))


def assert_still(frames, reference, tolerance):
    for frame in frames:
        assert np.abs(frame[INSIDE].astype(float) - reference[INSIDE]).mean() < tolerance


def test_the_tracker_follows_a_pan_and_sees_what_leaves(pan):
    tracker = flowfields.Tracker(flowfields.FlowFields("ultrafast"), pan[0])
    with pytest.raises(ValueError, match="the frame is 90x5 but the reference is 90x70"):
        tracker.track(pan[1][:5])
    with pytest.raises(ValueError, match="frame is masked but the reference is not"):
        tracker.track(np.ma.masked_less(pan[1], 100))
    for frame in pan[1:]:
        flow, visibility = tracker.track(frame)
    assert flow.dtype == visibility.dtype == np.float32
    assert np.abs(flow - 5 * STEP)[:50, :65].mean() < 0.2
    assert visibility[:50, :65].mean() > 0.9 and visibility[:, -12:].max() < 0.1


def test_the_tracker_takes_masked_frames(pan):
    frames = np.ma.masked_array(pan)
    frames[2, 20:50, 30:60] = np.ma.masked
    tracker = flowfields.Tracker(flowfields.FlowFields("ultrafast"), frames[0])
    tracker.track(frames[1])
    flow, visibility = tracker.track(frames[2])
    assert visibility[20:42, 28:50].max() == 0 and np.abs(flow - 2 * STEP)[INSIDE].mean() < 0.3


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


def test_one_channel_aligns_a_whole_hyperstack(program, pan):
    stack = pan.transpose(0, 3, 1, 2).astype(np.uint16) * 200
    tifffile.imwrite("in.tif", stack, imagej=True, metadata={"axes": "TCYX"})
    assert program.run("in.tif out --reference=2 --channel=1 --aligned=still.tif") == (0, "")
    with tifffile.TiffFile("still.tif") as file:
        assert file.series[0].axes == "TCYX"
        aligned = file.asarray()
    assert aligned.dtype == np.uint16 and aligned.shape == stack.shape and (aligned[2] == stack[2]).all()
    assert_still(aligned.transpose(0, 2, 3, 1), stack[2].transpose(1, 2, 0), 3 * 200)
    assert program.run("in.tif out --reference=2 --channel=1 --aligned=still") == (0, "")
    assert (tifffile.imread("still/000005.tif") == aligned[5]).all()


@pytest.mark.parametrize("dtype", ["int8", "int16", "uint32", "int64", "float16", "float32", "float64"])
def test_aligned_bands_keep_their_number_and_type(program, pan, dtype):
    stack = (np.concatenate([pan, pan[..., ::-1]], axis=3)[:3] // 2).astype(dtype)
    stack -= 0 if dtype == "uint32" else 60
    tifffile.imwrite("in.tif", stack, photometric="minisblack", planarconfig="contig")
    assert program.run("in.tif out --reference=1 --channel=4 --aligned=still.tif") == (0, "")
    aligned = tifffile.imread("still.tif", key=slice(None))
    assert aligned.dtype == dtype and aligned.shape == stack.shape and (aligned[1] == stack[1]).all()
    assert_still(aligned, stack[1], 2)
    assert np.isnan(aligned[2, :, -1]).all() if "float" in dtype else not aligned[2, :, -1].any()


def test_aligned_images_keep_alpha_and_their_own_size(program, pan):
    frames = np.concatenate([pan, pan[..., :1]], axis=3).astype(np.uint16) * 257
    frames = [cv2.resize(frame, None, fx=2, fy=2) for frame in frames[:3]]
    save_frames(frames)
    assert program.run("in out --reference=0 --aligned=still --resize=90x0") == (0, "")
    aligned = cv2.imread("still/f2.png", cv2.IMREAD_UNCHANGED)
    assert aligned.shape == (140, 180, 4) and aligned.dtype == np.uint16
    assert_still([aligned], frames[0], 3 * 257)


def test_aligned_exr_keeps_its_layers_and_whole_numbers(program, pan):
    Path("in").mkdir()
    for number, frame in enumerate(pan[:3]):
        channels = {name: frame[..., i].astype(np.float16) for i, name in enumerate("BGR")}
        channels |= {
            "depth.Z": frame[..., 0] * np.float32(1000),
            "id": frame[..., 1] // 64 * np.uint32(10**9 + 1),
        }
        OpenEXR.File({}, channels).write(f"in/f{number}.exr")
    assert program.run("in out --reference=0 --aligned=still") == (0, "")
    own, aligned = (
        OpenEXR.File(path, separate_channels=True).channels() for path in ("in/f0.exr", "still/f2.exr")
    )
    assert {name: c.pixels.dtype for name, c in aligned.items()} == {
        name: c.pixels.dtype for name, c in own.items()
    }
    assert_still([aligned["R"].pixels], own["R"].pixels, 3)
    assert_still([aligned["depth.Z"].pixels], own["depth.Z"].pixels, 3000)
    assert (aligned["id"].pixels == own["id"].pixels)[INSIDE].all()


def test_aligned_maps_lie_on_the_reference(program, pan):
    Path("in").mkdir()
    # The second frame is cut 2 px further to the west, so its ground has moved by only (1, 2).
    for number, west in enumerate((500, 480)):
        place = {"crs": "EPSG:32633", "transform": rasterio.Affine(10, 0, west, 0, -10, 9000), "nodata": -9}
        with rasterio.open(f"in/f{number}.tif", "w", "GTiff", 90, 70, 1, dtype="int16", **place) as file:
            file.write(pan[number, ..., 0].astype(np.int16), 1)
    flows, _ = program.flows("in --reference=0 --aligned=still")
    assert np.abs(flows["f1"] - (1, 2))[INSIDE].mean() < 0.15
    with rasterio.open("still/f1.tif") as file:
        assert (file.transform.c, file.nodata, file.dtypes) == (500, -9, ("int16",))
        assert_still([file.read(1)], pan[0, ..., 0], 3)
        assert (file.read(1)[-1] == -9).all()


def test_frames_of_other_types_are_followed(program, pan):
    grey = [cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY) for frame in pan]
    save_frames([pan[0], grey[1], pan[2].astype(np.uint16) * 257, pan[3]])
    for reference in range(3):
        for name, flow in program.flows(f"in --reference={reference}")[0].items():
            assert np.abs(flow - (int(name[-1]) - reference) * STEP)[INSIDE].mean() < 0.3


@pytest.mark.parametrize("more", ["--view=v.avi", "--view=v.png --resize=135x0 --mask=mask.png"])
def test_points_are_followed_and_drawn(program, pan, more):
    save_frames(pan)
    cv2.imwrite("mask.png", np.pad(np.full((66, 90), 255, np.uint8), ((4, 0), (0, 0))))
    Path("p.csv").write_text("x;y\n20,5;30\n\n82;40\n")
    assert program.run(f"in tracks.csv --points=p.csv --reference=1 {more}") == (0, "")
    header, *rows = rows_of("tracks.csv")
    assert header == ["frame", "point", "x", "y", "visible"]
    table = np.array(rows, float).reshape(6, 2, 5)
    assert (table[..., 0] == np.c_[:6]).all() and (table[..., 1] == (0, 1)).all()
    expected = np.array([(20.5, 30), (82, 40)]) + (np.arange(6) - 1)[:, None, None] * STEP
    assert np.abs(table[..., 2:4] - expected).max() < 0.5
    assert table[:, 0, 4].all() and list(table[[0, 1, 4, 5], 1, 4]) == [1, 1, 0, 0]
    view = cv2.imread("v.png") if "png" in more else cv2.VideoCapture("v.avi").read()[1]
    x, y = np.rint(expected[-1 if "png" in more else 0, 0]).astype(int)
    assert view.shape == pan[0].shape and view[y, x, 2] > 200 and view[y, x, :2].max() < 90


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
