"""A video or a stack that we write is shown as its source is."""

import re
import subprocess
from pathlib import Path

import cv2
import flowfields
import numpy as np
import pytest
import tifffile
from flowfields import batch
from footage import PROGRAM, ffmpeg, probe, save, tags_of, times_of

STEADY = "--reference=0 --motion=rigid"


CONTAINERS = ["mp4", "mov", "mkv", "avi"]


SLOWS_DOWN = "setpts='if(lt(N,3),N,3*N-6)/30/TB'"


def as_played(video):
    """The first frame. Players take high definition without a tag for BT.709."""
    own = tags_of(video)
    matrix = "auto" if "color_space" in own else "bt709" if own["width"] >= 1280 else "bt601"
    ffmpeg(
        f"-i {video} -frames:v 1 "
        f"-vf scale=in_color_matrix={matrix}:flags=accurate_rnd+full_chroma_int shown.png"
    )
    return cv2.imread("shown.png").astype(float)


def shape_of(video):
    own = tags_of(video)
    across, down = map(int, own.get("sample_aspect_ratio", "1:1").split(":"))
    return own["width"] * across / (own["height"] * down)


@pytest.mark.parametrize(
    ("width", "encoding"),
    [
        (1280, "-vf scale=out_color_matrix=bt709 -colorspace bt709"),
        (1280, ""),
        (1280, "-colorspace smpte170m"),
        (160, "-vf scale=out_color_matrix=bt709:out_range=pc -colorspace bt709 -color_range pc"),
        (1280, None),
    ],
)
def test_colours_stay(program, scene, width, encoding):
    frame = np.tile(scene[:48, :160], (1, width // 160, 1))
    frame[:32, :48], frame[:32, 48:96] = (60, 170, 70), (120, 120, 120)
    save([frame] * 2)
    if encoding is not None:
        ffmpeg(f"-i in/%d.png {encoding} -pix_fmt yuv420p -crf 1 clip.mp4")
    source, wanted = ("in", frame) if encoding is None else ("clip.mp4", as_played("clip.mp4"))
    for container in CONTAINERS:
        assert program.run(f"{source} out {STEADY} --aligned=still.{container}") == (0, "")
        shown = as_played(f"still.{container}")
        # A step of chroma is two levels of blue, and it is rounded when decoded and when encoded.
        assert np.abs(shown[8, [24, 72]] - wanted[8, [24, 72]]).max() <= 4, container
        assert np.ptp(shown[8, 72]) == 0, container


def test_hdr_keeps_its_tags(program, pan):
    save(pan[:3])
    hdr = {"color_space": "bt2020nc", "color_primaries": "bt2020", "color_transfer": "smpte2084"}
    ffmpeg(
        "-i in/%d.png -pix_fmt yuv420p10 "
        "-colorspace bt2020nc -color_primaries bt2020 -color_trc smpte2084 clip.mkv"
    )
    Path("points.csv").write_text("9,9\n")
    for container in CONTAINERS[:3]:
        assert program.run(
            f"clip.mkv t.csv --points=points.csv {STEADY} --aligned=a.{container} --view=t.{container}"
        ) == (0, "")
        assert (
            hdr.items() <= tags_of(f"a.{container}").items()
            and hdr.items() <= tags_of(f"t.{container}").items()
        )
    assert "HDR" in program.run(f"clip.mkv out {STEADY} --aligned=a.avi")[1]
    assert program.run(f"clip.mkv out {STEADY} --aligned=a.tif --view=flow.mp4") == (0, "")
    assert "color_transfer" not in tags_of("flow.mp4")
    with tifffile.TiffFile("a.tif") as stack:
        assert stack.imagej_metadata["color_transfer"] == "smpte2084"


@pytest.mark.parametrize("rotation", [0, 90])
def test_pixels_keep_their_shape(program, pan, rotation):
    save(pan[:3])
    ffmpeg("-i in/%d.png -vf setsar=4/3 wide.mp4")
    ffmpeg(f"-i wide.mp4 -c copy -metadata:s:v rotate={rotation} clip.mp4")
    wanted = (120 / 70) ** (-1 if rotation else 1)
    for container in CONTAINERS:
        assert program.run(
            f"clip.mp4 out {STEADY} --resize=48x48 --aligned=a.{container} --view=v.{container}"
        ) == (0, "")
        assert [shape_of(f"a.{container}"), shape_of(f"v.{container}")] == pytest.approx([wanted] * 2, 0.005)
    assert program.run(f"clip.mp4 flows {STEADY} --aligned=a.tif") == (0, "")
    assert program.run(f"a.tif again {STEADY} --aligned=again.mp4")[0] == 0
    assert shape_of("again.mp4") == pytest.approx(wanted, 0.005)


@pytest.mark.parametrize("container", CONTAINERS)
def test_each_frame_keeps_its_time(program, pan, container):
    save(pan)
    ffmpeg(f"-r 30 -i in/%d.png -vf {SLOWS_DOWN} -vsync vfr -pix_fmt yuv420p clip.mkv")
    wanted = np.array([0, 1, 2, 3, 6, 9]) / 30
    Path("points.csv").write_text("9,9\n")
    tracks = f"t.csv --points=points.csv --aligned=a.{container} --view=t.{container}"
    for line, counts in [
        (f"{tracks} --reference=2", {"a": 6, "t": 6}),
        (f"{tracks} --reference=0", {"a": 6, "t": 6}),
        (f"out --view=v.{container}", {"v": 5}),
    ]:
        for source in ("-", "clip.mkv"):
            subprocess.run([*PROGRAM, source, *line.split()], input=Path("clip.mkv").read_bytes(), check=True)
            for name, count in counts.items():
                assert times_of(f"{name}.{container}") == pytest.approx(wanted[:count], abs=0.002), (
                    source,
                    line,
                )
    batch.run(
        "clip.mkv",
        "all",
        flowfields.FlowFields("ultrafast"),
        reference=0,
        aligned=f"b.{container}",
        workers=1,
    )
    assert times_of(f"b.{container}") == pytest.approx(wanted, abs=0.002)


def test_a_stack_has_the_times(program, pan):
    save(pan)
    ffmpeg(f"-r 30 -i in/%d.png -vf {SLOWS_DOWN} -vsync vfr uneven.mp4")
    ffmpeg("-framerate 20000 -i in/%d.png -r 20000 fast.mp4")
    for name in ("uneven", "fast"):
        assert program.run(f"{name}.mp4 {name} {STEADY} --aligned={name}.tif") == (0, "")
    with tifffile.TiffFile("uneven.tif") as stack:
        assert np.array(stack.imagej_metadata["times"].split(","), float) * 30 == pytest.approx(
            [0, 1, 2, 3, 6, 9]
        )
    assert program.run(f"fast.tif again {STEADY} --aligned=again.mp4")[0] == 0
    assert times_of("again.mp4") * 20000 == pytest.approx(range(6))
    code, messages = program.run(f"fast.tif again {STEADY} --aligned=again.mkv")
    assert code == 1 and "use .mp4" in messages


def test_an_avi_with_empty_ticks_is_whole_and_keeps_its_speed(program, pan):
    save(pan)
    ffmpeg("-i in/%d.png -bf 0 clip.mp4")
    ffmpeg("-i clip.mp4 -c copy clip.avi")
    data = Path("clip.avi").read_bytes()
    assert subprocess.run([*PROGRAM, "-", "whole"], input=data).returncode == 0
    last = int(probe("clip.avi", "packet=pos")["packets"][-1]["pos"])
    assert (
        b"truncated"
        in subprocess.run([*PROGRAM, "-", "cut"], input=data[: last - 8], capture_output=True).stderr
    )
    assert program.run(f"clip.avi out {STEADY} --aligned=a.avi") == (0, "")
    assert (
        times_of("a.avi") == pytest.approx(np.arange(6) / 25) and tags_of("a.avi")["avg_frame_rate"] == "25/1"
    )


@pytest.mark.parametrize("container", ["mp4", "mkv", "ts"])
def test_the_manual_puts_the_sound_back(program, pan, container):
    """The image begins 0.2 s after the sound."""
    save(pan)
    ffmpeg(
        f"-r 30 -i in/%d.png -f lavfi -i sine=d=1 -vf {SLOWS_DOWN[:-1]}+0.2/TB' "
        f"-vsync vfr -c:a aac -c:v libx264 clip.{container}"
    )
    assert program.run(f"clip.{container} out {STEADY} --aligned=steady.mp4") == (0, "")
    manual = (Path(__file__).parents[3] / "doc/tracking.md").read_text(encoding="utf-8")
    (line,) = re.findall("^    ffmpeg (.*with_sound.mp4)$", manual, re.MULTILINE)
    ffmpeg(line.replace("clip.mp4", f"clip.{container}"))
    own, new = (
        times_of(video) - times_of(video, "a")[10] for video in (f"clip.{container}", "with_sound.mp4")
    )
    assert own[0] > -0.1 and new == pytest.approx(own, abs=0.003)


@pytest.mark.parametrize("noise", [0, 5])
def test_sparse_beads_stand_out(program, noise):
    rng = np.random.default_rng(0)
    beads = np.zeros((120, 160), "u2")
    for x, y in rng.integers(10, 110, (6, 2)).tolist():
        cv2.circle(beads, (x, y), 2, 3000, -1)
    tifffile.imwrite("stack.tif", (beads + rng.normal(100, noise, (5, 120, 160))).astype("u2"))
    assert program.run(f"stack.tif out {STEADY} --aligned=a.mp4")[0] == 0
    shown = as_played("a.mp4")
    assert np.median(shown[beads > 0]) > 200 and np.median(shown) < 10


def test_a_unit_stays_text(program, pan):
    sizes = {
        "PhysicalSizeX": 0.5,
        "PhysicalSizeXUnit": "UNIT",
        "TimeIncrement": 2,
        "TimeIncrementUnit": "Å\\",
    }
    tifffile.imwrite("in.ome.tif", pan[..., 0], metadata={"axes": "TYX", **sizes})
    description = tifffile.tiffcomment("in.ome.tif").replace("UNIT", "um&#10;channels=2&#13;frames=1")
    tifffile.tiffcomment("in.ome.tif", description.encode())
    assert program.run("in.ome.tif out --reference=0 --aligned=a.tif") == (0, "")
    with tifffile.TiffFile("a.tif") as stack:
        lines = stack.pages[0].description.splitlines()
        assert stack.asarray().shape == (6, 70, 90)
    assert {r"unit=um\u000Achannels=2\u000Dframes=1", r"tunit=\u00C5\u005C", "finterval=2"} <= set(lines)
