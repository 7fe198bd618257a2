"""GeoTIFF files as GDAL writes and reads them."""

from pathlib import Path

import flowfields
import numpy as np
import pytest
import rasterio
from maps import GRID, write
from rasterio import Affine


@pytest.mark.parametrize(
    ("kind", "marker", "options"),
    [
        ("u1", 0, {}),
        ("i2", -32768, {"compress": "deflate", "predictor": 2}),
        ("f4", -9999, {"compress": "lzw", "predictor": 3}),
        (
            "f4",
            float(np.finfo("f4").min),
            {"tiled": True, "blockxsize": 16, "blockysize": 16, "sparse_ok": True},
        ),
        ("f8", float(np.finfo("f8").min), {}),
    ],
)
def test_a_declared_value_is_missing_data(program, pan, kind, marker, options):
    values = np.maximum(pan[:2, ..., 0], 1).astype(float)
    values[:, :, :33] = np.nan
    for name, frame in zip("ab", values):
        write(f"{name}.tif", np.nan_to_num(frame, nan=marker).astype(kind), nodata=marker, **options)
    assert np.array_equal(program.flow("a.tif b.tif"), flowfields.calc(*values, "ultrafast"))


@pytest.mark.parametrize("grid", [GRID, GRID @ Affine.rotation(20)])
@pytest.mark.parametrize("raster_type", ["Area", "Point"])
def test_the_flow_lies_where_the_first_frame_does(program, pan, grid, raster_type):
    for name, frame in zip("ab", pan):
        write(f"{name}.tif", frame, grid, tags={"AREA_OR_POINT": raster_type})
    for option, factor in (("", 1), ("--resize=45x0", 2)):
        flow = program.flow(f"a.tif b.tif {option}", "out.tif")
        with rasterio.open("out.tif") as file:
            assert file.crs == "EPSG:32633" and file.transform.almost_equals(grid @ Affine.scale(factor))
            assert np.array_equal(np.moveaxis(file.read(), 0, 2), flow)
        assert np.abs(flow * factor - (3, 2)).mean() < 0.3


def test_a_cut_flow_is_computed_again(program, pan):
    Path("in").mkdir()
    for i, frame in enumerate(pan[:3]):
        write(f"in/{i}.tif", frame)
    assert program.run("in out --format=tif") == (0, "")
    whole, kept = Path("out/1.tif").read_bytes(), Path("out/0.tif").stat().st_ino
    for length in (len(whole) - 1, 300, 5):
        Path("out/1.tif").write_bytes(whole[:length])
        assert program.run("in out --format=tif") == (0, "")
        assert Path("out/1.tif").read_bytes() == whole and Path("out/0.tif").stat().st_ino == kept


def test_other_cuts_of_the_map_are_aligned(program, scene):
    write("a.tif", scene[20:110, 30:150])
    write("b.tif", scene[27:127, 21:131], GRID @ Affine.translation(-9, 7))
    assert np.abs(program.flow("a.tif b.tif")).mean() < 0.02
    write("b.tif", scene[20:110, 30:150], GRID @ Affine.translation(1.5, 0))
    assert np.abs(program.flow("a.tif b.tif") - (1.5, 0)).mean() < 0.1


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        ({"crs": "EPSG:32634"}, "different coordinate systems"),
        ({"grid": GRID @ Affine.scale(1.5)}, "pixels of different sizes"),
        ({"grid": GRID @ Affine.translation(900, 0)}, "do not overlap"),
    ],
)
def test_other_grids_are_refused(program, pan, other, cause):
    write("a.tif", pan[0])
    write("b.tif", pan[1], **other)
    assert cause in program.refusal("a.tif b.tif out.flo")
