"""What aligned frames keep of their source."""

import struct
import subprocess
import zlib
from pathlib import Path

import cv2
import numpy as np
import OpenEXR
import pytest
import rasterio
import tifffile
from footage import INSIDE, assert_still, save_frames
from maps import write as write_map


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


def test_an_empty_band_spares_the_others(program, pan):
    Path("in").mkdir()
    frames = np.concatenate([pan[:2], 0 * pan[:2, ..., :1]], axis=3).astype("i2") - (0, 0, 0, 9999)
    for t, frame in enumerate(frames):
        write_map(f"in/{t}.tif", frame.astype("i2"), nodata=-9999)
    program.flows("in --reference=0 --channel=0 --aligned=still")
    assert_still([tifffile.imread("still/1.tif")], frames[0], 2)


@pytest.mark.parametrize("is_internal", [True, False])
def test_a_mask_of_gdal_is_missing_data_and_moves_with_the_image(program, pan, is_internal):
    Path("in").mkdir()
    valid = np.ones((70, 90), bool)
    valid[20:40, 30:50] = False
    for t, frame in enumerate(pan[:2]):
        write_map(f"in/{t}.tif", frame * valid[..., None])
        with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=is_internal), rasterio.open(f"in/{t}.tif", "r+") as file:
            file.write_mask(valid)
    program.flows("in --reference=0 --confidence=seen --aligned=still")
    assert not cv2.imread("seen/1.png", 0)[~valid].any()
    with rasterio.open("still/1.tif") as file:
        assert not file.read_masks(1)[19:37, 28:46].any() and file.read_masks(1)[45:60, :80].all()


@pytest.mark.parametrize("are_classes", [False, True])
def test_values_under_a_colour_table_stay_values(program, pan, are_classes):
    table = np.zeros((3, 256), "u2")
    table[1] = 257 * (np.arange(256) ^ 16 * are_classes)
    values = pan[:3, ..., 0] // 8 * np.uint8(8)
    tifffile.imwrite("in.tif", values, photometric="palette", colormap=table)
    program.flows("in.tif --reference=0 --aligned=still.tif --resize=72x0")
    with tifffile.TiffFile("still.tif") as file:
        aligned = file.asarray()
        assert (file.pages[2].colormap == table).all()
    assert_still(aligned, values[0], 4)
    assert (aligned % 8 == 0).all() == are_classes


def test_an_exr_keeps_its_parts_attributes_numbers_and_infinities(program, pan):
    Path("in").mkdir()
    for t, frame in enumerate(pan[:2].astype("f4")):
        depth, objects = (
            np.where(frame[..., 0] > 128, np.inf, 5).astype("f4"),
            (frame[..., 1] > 128) * np.uint32(4e9),
        )
        shared = {"pixelAspectRatio": 2.0, "owner": "us"}
        parts = [
            OpenEXR.Part(
                {**shared, "view": eye},
                {**{c: frame[..., i] / gain for i, c in enumerate("BGR")}, "Z": depth, "id": objects},
                f"rgba.{eye}",
            )
            for eye, gain in (("left", 1), ("right", 2))
        ]
        OpenEXR.File(parts).write(f"in/{t}.exr")
    program.flows("in --reference=0 --aligned=still")
    own, aligned = (OpenEXR.File(path, separate_channels=True).parts for path in ("in/0.exr", "still/1.exr"))
    for before, after in zip(own, aligned):
        assert [after.header[key] for key in ("name", "view", "pixelAspectRatio", "owner")] == [
            before.header[key] for key in ("name", "view", "pixelAspectRatio", "owner")
        ]
        assert_still([after.channels["G"].pixels], before.channels["G"].pixels, 2)
        for name in ("Z", "id"):
            assert (after.channels[name].pixels == before.channels[name].pixels)[INSIDE].all()
    assert len(aligned) == 2
    program.flows("in --reference=0 --aligned=still.tif")
    assert (tifffile.imread("still.tif", key=1) == 4e9).any()


@pytest.mark.parametrize("orientation", [2, 3, 6, 7])
def test_an_image_with_alpha_is_aligned_upright(program, pan, orientation):
    Path("in").mkdir()
    chunk = b"eXIfII*\0" + struct.pack("<IHHHIII", 8, 1, 274, 3, 1, orientation, 0)
    chunk = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
    for t, frame in enumerate(pan[:2]):
        png = cv2.imencode(".png", np.dstack([frame, frame[..., 0]]))[1].tobytes()
        Path(f"in/{t}.png").write_bytes(png[:33] + chunk + png[33:])
    program.flows("in --reference=0 --aligned=still")
    upright = cv2.imread("in/0.png")
    assert_still([cv2.imread("still/1.png", cv2.IMREAD_UNCHANGED)], np.dstack([upright, upright[..., 0]]), 2)


def test_a_video_keeps_its_alpha(program, pan):
    save_frames(frames := np.concatenate([pan, 255 - pan[..., :1]], axis=3))
    subprocess.run(["ffmpeg", "-v", "error", "-i", "in/f%d.png", "-c:v", "png", "keyed.mov"], check=True)
    program.flows("keyed.mov --reference=0 --aligned=still")
    assert_still([cv2.imread("still/000005.png", cv2.IMREAD_UNCHANGED)], frames[0], 2)
