"""Stacks, maps and folders whose descriptions or names say more than their pages show."""

from pathlib import Path

import cv2
import numpy as np
import pytest
import tifffile
from footage import INSIDE, STEP
from maps import GRID
from maps import write as write_map


def ome(body, uuid=""):
    own = uuid and f'UUID="{uuid}"'
    return f'<OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06" {own}>{body}</OME>'


def image(runs, c=1, z=1, t=1):
    sizes = f'SizeX="90" SizeY="70" SizeC="{c}" SizeZ="{z}" SizeT="{t}"'
    return f'<Image><Pixels DimensionOrder="XYCZT" {sizes}>{runs}</Pixels></Image>'


def run_of(file, uuid, count, c=0, t=0):
    place = f'<UUID FileName="{file}">{uuid}</UUID>'
    return f'<TiffData IFD="0" PlaneCount="{count}" FirstC="{c}" FirstT="{t}">{place}</TiffData>'


def write(name, pages, description):
    tifffile.imwrite(name, pages, description=description, metadata=None, photometric="minisblack", ome=False)


def assert_steps(flows, count, step=STEP):
    assert [np.abs(flow - step)[INSIDE].mean() < 0.15 for flow in flows.values()] == [True] * count


@pytest.fixture
def channels(pan):
    """Two by turns, of which the second moves backwards."""
    return np.stack([pan[..., 0], pan[::-1, ..., 1]], axis=1).reshape(12, 70, 90)


@pytest.mark.parametrize(
    "description",
    [
        ome('<BinaryOnly MetadataFile="all.companion.ome"/>', "urn:1"),
        ome(image(run_of("before_it_was_renamed.tif", "urn:1", 12), c=2, t=6)),
        ome(image(run_of("other.tif", "\n   urn:1\n ", 12), c=2, t=6), "urn:1"),
        ome(
            '<!-- <Image><Pixels SizeC="5"/></Image> -->'
            + image("<TiffData/>", c=2, t=6).replace("SizeC=", "SizeC = ")
        ),
    ],
)
def test_channels_are_kept_apart_however_ome_spells_them(program, channels, description):
    Path("all.companion.ome").write_text(ome(image(run_of("in.tif", "urn:1", 12), c=2, t=6), "urn:9"))
    write("in.tif", channels, description)
    assert "choose one with --channel" in program.refusal("in.tif out")
    assert_steps(program.flows("in.tif --channel=1")[0], 5, -STEP)


@pytest.mark.parametrize(
    ("description", "cause"),
    [
        (ome('<BinaryOnly MetadataFile="lost.ome"/>'), "lost.ome"),
        (ome(image("<TiffData/>", t=12) + '<Modulo><ModuloAlongT Type="lifetime"/></Modulo>'), "lifetime"),
        (ome(image("<TiffData/>", c=2, t=6))[:-9], "not well-formed"),
        (
            ome(image(run_of("a.tif", "urn:1", 6) + run_of("b.tif", "urn:2", 6, c=1), c=2, t=6)),
            "none of its pages",
        ),
        (ome(image("<TiffData/>", t=12).replace("XYCZT", "XYCPT")), "XYCPT"),
        ("ImageJ=1.11a\nimages=12\nchannels=12\nhyperstack=true\n", "12 channels of a single time"),
    ],
)
def test_what_is_not_understood_is_refused_by_name(program, channels, description, cause):
    write("in.tif", channels, description)
    assert cause in program.refusal("in.tif out")


def test_pages_that_are_not_listed_are_no_frames(program, pan):
    write("in.tif", pan[[5, 1, 2, 3, 0], ..., 0], ome(image('<TiffData IFD="1" PlaneCount="3"/>', t=3)))
    assert_steps(program.flows("in.tif")[0], 2)


def test_a_file_for_each_channel_is_a_series_and_can_be_chosen(program, pan):
    Path("in").mkdir()
    runs = "".join(run_of(f"part{c}.tif", f"urn:{c}", 6, c) for c in range(2))
    for c in range(2):
        write(
            f"in/part{c}.tif", pan[..., c], ome(image(runs, c=2, t=6).replace("XYCZT", "XYTZC"), f"urn:{c}")
        )
    assert_steps(program.flows("in")[0], 10)
    assert [name[:5] for name in program.flows("in --channel=1")[0]] == ["part1"] * 5


def test_a_volume_for_each_time_is_refused(program, pan):
    Path("in").mkdir()
    for t in range(2):
        tifffile.imwrite(f"in/t{t}.tif", pan[..., t], imagej=True, metadata={"axes": "ZYX", "spacing": 2})
    assert "planes or the positions of one time" in program.refusal("in out")


def test_three_channels_in_colour_are_three_channels(program, pan):
    pages = np.stack([pan, pan[::-1], pan], axis=1).reshape(18, 70, 90, 3)
    tifffile.imwrite(
        "in.tif", pages, description="ImageJ=1.54f\nimages=18\nchannels=3\nframes=6\n", metadata=None
    )
    assert_steps(program.flows("in.tif --channel=1")[0], 5, -STEP)


@pytest.mark.parametrize(
    "saved", [{"compression": "zlib"}, {"imagej": True, "truncate": True, "metadata": {"axes": "TYX"}}]
)
def test_a_stack_that_ends_early_keeps_its_whole_pages(program, pan, saved):
    tifffile.imwrite("in.tif", pan[..., 0], **saved)
    data = Path("in.tif").read_bytes()
    Path("in.tif").write_bytes(data[: len(data) * 3 // 4])
    code, messages = program.run("in.tif out")
    assert code == 1 and "truncated" in messages
    assert len(list(Path("out").glob("*.flo"))) == 3


@pytest.mark.parametrize("lost", [["2_a"], ["2_b"], ["1_b", "2_a"]])
def test_a_lost_image_of_a_double_pulse_is_named(program, pan, lost):
    Path("in").mkdir()
    for name in {f"{shot}_{pulse}" for shot in range(5) for pulse in "ab"} - set(lost):
        cv2.imwrite(f"in/{name}.png", pan[int(name[-1] == "b")])
    assert "an image is missing" in program.refusal("in out --stride=2")


def test_a_folder_of_videos_gets_a_hint(program):
    Path("in").mkdir()
    Path("in/holiday.MP4").touch()
    assert "flowfields-batch" in program.refusal("in out")


def test_blocks_that_a_sparse_map_leaves_out_are_nan(program, pan):
    values = pan[:2, ..., 0] + np.float32(900)
    values[:, :32] = np.nan
    for name, frame in zip("ab", values):
        write_map(
            f"{name}.tif", frame, nodata=np.nan, tiled=True, blockxsize=16, blockysize=16, sparse_ok=True
        )
    program.flow("a.tif b.tif --confidence=sure.png")
    assert not cv2.imread("sure.png")[:32].any()


def test_maps_are_cut_to_one_place_before_they_are_resized(program, scene):
    write_map("a.tif", scene[20:140, 30:190])
    write_map("b.tif", scene[26:156, 20:190], GRID @ GRID.translation(-10, 6))
    flow = program.flow("a.tif b.tif --resize=80x0")
    assert flow.shape == (60, 80, 2) and np.abs(flow).mean() < 0.1


@pytest.mark.parametrize(
    ("crs", "is_same"),
    [
        ("+proj=tmerc +lon_0=15 +k=0.9996 +x_0=500000 +datum=WGS84", True),
        ("+proj=tmerc +lon_0=16 +k=0.9996 +x_0=500000 +datum=WGS84", False),
        ("+proj=utm +zone=33 +south +datum=WGS84", False),
        ("EPSG:25833", False),
        ("EPSG:4326", False),
    ],
)
def test_coordinate_systems_are_compared_by_their_meaning(program, pan, crs, is_same):
    write_map("a.tif", pan[0])
    write_map("b.tif", pan[1], crs=crs)
    code, messages = program.run("a.tif b.tif out.flo")
    assert (code, "coordinate systems" in messages) == (1 - is_same, not is_same)
