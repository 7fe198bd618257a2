"""TIFF files as tifffile writes them. The answer is the flow of the arrays that were stored."""

import struct
from pathlib import Path

import flowfields
import numpy as np
import pytest
import tifffile
from flowfields import batch


def flow_of(first, second):
    """Of grey or RGB arrays."""
    return flowfields.calc(*(f if f.ndim == 2 else f[..., ::-1] for f in (first, second)), "ultrafast")


def write_pair(frames, **options):
    for name, frame in zip("ab", frames):
        tifffile.imwrite(f"{name}.tif", frame, **options)


SCAN_IMAGE = "SI.VERSION_MAJOR = 2020\nSI.hChannels.channelSave = [1;2;4]\nSI.hStackManager.enable = false\n"


@pytest.mark.parametrize("kind", ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8", "c8"])
@pytest.mark.parametrize(
    "layout", [{}, {"tile": (32, 48), "byteorder": ">"}, {"planarconfig": "separate", "rowsperstrip": 9}]
)
def test_every_sample_type_and_layout(program, pan, kind, layout):
    offset = {"i1": -128, "i2": -100, "u4": 4e9, "i4": -2e9, "u8": 1e12, "f8": 1e10}.get(kind, 0)
    values = pan[:2].astype(float) + offset
    stored = np.moveaxis(values, 3, 1) if "planarconfig" in layout else values
    write_pair(stored.astype(kind), photometric="rgb", **layout)
    assert np.array_equal(program.flow("a.tif b.tif"), flow_of(*(pan[:2] if kind == "u1" else values)))


@pytest.mark.parametrize(
    "options",
    [
        {"compression": "lzw", "predictor": True},
        {"compression": "zlib", "bigtiff": True},
        {"compression": "packbits"},
        {"bitspersample": 12},
        {"photometric": "miniswhite"},
    ],
)
def test_packed_values(program, pan, options):
    values = pan[:2, ..., 1].astype("u2") * 9
    write_pair(65535 - values if "photometric" in options else values, **options)
    assert np.array_equal(program.flow("a.tif b.tif"), flow_of(*values))


def test_other_ways_to_store_colour(program, pan):
    write_pair(pan, photometric="rgb", compression="jpeg")
    assert np.abs(program.flow("a.tif b.tif") - (3, 2)).mean() < 0.1
    write_pair(np.concatenate([255 - pan, 0 * pan[..., :1]], 3), photometric="separated")
    assert np.array_equal(program.flow("a.tif b.tif"), flow_of(*pan[:2]))
    table = np.random.default_rng(0).permuted(np.tile(np.arange(256, dtype="u2"), (3, 1)), axis=1)
    write_pair(pan[..., 0], photometric="palette", colormap=table * 257)
    assert np.array_equal(program.flow("a.tif b.tif"), flow_of(*table.T[pan[:2, ..., 0]].astype("u1")))
    write_pair(pan[..., 0] > 128, photometric="minisblack")
    assert np.array_equal(program.flow("a.tif b.tif"), flow_of(*(pan[:2, ..., 0] > 128) * np.uint8(255)))


@pytest.mark.parametrize("colours", [1, 3])
@pytest.mark.parametrize("alpha", ["assocalpha", "unassalpha"])
def test_alpha_is_ignored(program, pan, colours, alpha):
    stored = np.concatenate([pan[..., :colours], 0 * pan[..., :1]], 3)
    write_pair(stored, photometric="rgb" if colours == 3 else "minisblack", extrasamples=[alpha])
    assert np.array_equal(program.flow("a.tif b.tif"), flow_of(*pan[:2, ..., :colours].squeeze()))


@pytest.mark.parametrize("orientation", range(2, 9))
def test_a_page_is_turned_upright(program, pan, orientation):
    # Each stored form, by where the specification puts its first row and its first column.
    flips = {2: (2,), 3: (1, 2), 4: (1,), 5: (), 6: (2,), 7: (1, 2), 8: (1,)}[orientation]
    stored = np.flip(pan, flips)
    write_pair(stored.swapaxes(1, 2) if orientation > 4 else stored, extratags=[(274, "H", 1, orientation)])
    assert np.array_equal(program.flow("a.tif b.tif"), flow_of(*pan[:2]))


def test_one_of_many_bands_is_chosen(program, pan):
    bands = np.concatenate([0 * pan, pan], 3)
    write_pair(bands, photometric="minisblack", planarconfig="contig")
    assert "6 bands: choose one with --channel" in program.refusal("a.tif b.tif out.flo")
    assert "no channel 6" in program.refusal("a.tif b.tif out.flo --channel=6")
    assert "only EXR" in program.refusal("a.tif b.tif out.flo --layer=x")
    assert np.array_equal(program.flow("a.tif b.tif --channel=4"), flow_of(*bands[:2, ..., 4]))


def test_a_thumbnail_may_come_first(program, pan):
    with tifffile.TiffWriter("stack.tif") as file:
        file.write(pan[0, ::4, ::4], subfiletype=1, metadata=None)
        for frame in pan[:2]:
            file.write(frame, metadata=None)
    flows, _ = program.flows("stack.tif")
    assert list(flows) == ["000000"] and np.array_equal(flows["000000"], flow_of(*pan[:2]))


@pytest.mark.parametrize(
    ("axes", "options"),
    [
        ("TC", {"imagej": True, "metadata": {"axes": "TCYX"}}),
        ("TC", {"imagej": True, "truncate": True, "byteorder": ">", "metadata": {"axes": "TCYX"}}),
        ("TC", {"ome": True, "metadata": {"axes": "TCYX"}}),
        ("CT", {"ome": True, "metadata": {"axes": "CTYX"}}),
        ("CT", {"metadata": {"axes": "CTYX"}}),
        ("TC", {"truncate": True}),
        ("TC", {"software": SCAN_IMAGE + "SI.hStackManager.numSlices = 4\n", "metadata": None}),
    ],
)
def test_channels_are_never_taken_for_time(program, pan, axes, options):
    values = np.moveaxis(pan[:4].astype("u2") * 200, 3, 1)
    tifffile.imwrite(
        "stack.tif", values if axes == "TC" else values.swapaxes(0, 1), photometric="minisblack", **options
    )
    assert "3 channels by 4 times: choose one with --channel" in program.refusal("stack.tif out")
    assert "no channel 3" in program.refusal("stack.tif out --channel=3")
    flows, messages = program.flows("stack.tif --channel=2")
    assert len(flows) == 3 and not messages
    assert np.array_equal(flows["000002"], flow_of(*values[2:, 2]))
    assert "'channel 2', not 'channel 1'" in program.run("stack.tif out --channel=1")[1]


@pytest.mark.parametrize("kind", [{"imagej": True}, {"ome": True}, {}])
def test_volumes_are_named(program, pan, kind):
    grey = pan[..., 0]
    tifffile.imwrite("stack.tif", grey.reshape(3, 2, 70, 90), metadata={"axes": "TZYX"}, **kind)
    assert "2 planes of a volume by 3 times" in program.refusal("stack.tif out")
    tifffile.imwrite("stack.tif", grey, metadata={"axes": "ZYX", "spacing": 2}, **kind)
    assert "6 planes of a volume, and no times" in program.flows("stack.tif")[1]


def test_stage_positions_are_named(program, pan):
    with tifffile.TiffWriter("stack.tif", ome=True) as file:
        for channel in range(2):
            file.write(pan[..., channel], metadata={"axes": "TYX"})
    assert "2 stage positions by 6 times" in program.refusal("stack.tif out")


def test_an_ome_file_takes_only_its_own_pages_from_a_shared_description(program, pan):
    images = "".join(
        '<Image><Pixels DimensionOrder="XYCZT" SizeC="1" SizeZ="1" SizeT="3">'
        + "".join(
            f'<TiffData FirstT="{t}" IFD="{2 - t}"><UUID>urn:{name}</UUID></TiffData>' for t in range(3)
        )
        + "</Pixels></Image>"
        for name in "ab"
    )
    text = f'<OME UUID="urn:a">{images}</OME>'
    tifffile.imwrite("a.tif", pan[2::-1, ..., 0], photometric="minisblack", description=text, metadata=None)
    flows, messages = program.flows("a.tif")
    assert not messages and np.array_equal(flows["000000"], flow_of(*pan[:2, ..., 0]))


def test_a_batch_takes_a_channel(program, pan):
    tifffile.imwrite("stack.tif", np.moveaxis(pan, 3, 1), imagej=True, metadata={"axes": "TCYX"})
    (folder,) = batch.run(
        "stack.tif", "out", flowfields.FlowFields("ultrafast"), channel=1, format="tif", chunk_pairs=2
    )
    assert np.array_equal(tifffile.imread(folder / "000004.tif"), flow_of(*pan[4:, ..., 1]))


def test_too_many_pages_and_a_ring_of_them_are_refused(program):
    tags = [(256, 1), (257, 1), (258, 8), (262, 1), (273, 8), (279, 1)]
    page = struct.pack("<H", len(tags)) + b"".join(
        struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags
    )
    Path("ring.tif").write_bytes(b"II*\0\x08\0\0\0" + page + struct.pack("<I", 8))
    assert "damaged" in program.refusal("ring.tif out")
    tifffile.imwrite(
        "many.tif", np.zeros((1_000_001, 1, 1), "u1"), imagej=True, truncate=True, metadata={"axes": "TYX"}
    )
    assert "limit of a million" in program.refusal("many.tif out")
