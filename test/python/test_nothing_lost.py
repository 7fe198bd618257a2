"""What aligned files keep, and what runs side by side or under a limit of memory leave behind."""

import os
import resource
import signal
import struct
import subprocess
import sys
import time
import zlib
from pathlib import Path

import cv2
import numpy as np
import OpenEXR
import pytest
import rasterio
import tifffile
from test_following import INSIDE, assert_still, save_frames
from test_geotiff import write as write_map

PROGRAM = Path(sys.executable).with_name("flowfields")


def hidden_files():
    return [path for path in Path().rglob(".*") if path.is_file()]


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


def test_a_temporary_file_lives_as_long_as_its_run(program, pan):
    tifffile.imwrite("in.tif", np.concatenate([pan, pan[::-1]] * 40)[..., 0])
    Path("results").mkdir()
    line = "in.tif flows --reference=0 --aligned=results/still.tif"
    with subprocess.Popen([PROGRAM, *line.split(), "--preset=ultrafast"]) as process:
        while not Path("flows/000002.flo").exists():
            assert process.poll() is None
            time.sleep(0.002)
        process.send_signal(signal.SIGSTOP)
        try:
            live = set(Path("results").iterdir())
            assert program.run("in.tif results --frames=0:1")[0] == 0
            assert live and live < set(Path("results").iterdir())
        finally:
            process.kill()
    assert program.run(f"{line} --frames=0:3")[0] == 0
    assert not hidden_files()


def test_a_lack_of_memory_is_called_by_its_name(program):
    tifffile.imwrite(
        "in.tif", np.zeros((2, 5000, 5000), "f8"), compression="zlib", compressionargs={"level": 1}
    )
    script = "import flowfields; print(open('/proc/self/statm').read().split()[0])"
    environment = {**os.environ, "MALLOC_ARENA_MAX": "1", "OPENBLAS_NUM_THREADS": "1"}
    idle = (
        int(subprocess.check_output([sys.executable, "-c", script], env=environment)) * resource.getpagesize()
    )
    for more in (120, 350):
        limit = (idle + (more << 20),) * 2
        result = subprocess.run(
            [PROGRAM, "in.tif", f"out{more}", "--reference=0", "--preset=realtime"],
            preexec_fn=lambda limit=limit: resource.setrlimit(resource.RLIMIT_AS, limit),
            env=environment,
            capture_output=True,
            text=True,
        )
        assert result.returncode == 1 and "not enough memory" in result.stderr, result.stderr


def test_a_view_that_fails_does_not_cost_the_table(program, scene):
    save_frames([np.tile(scene[:16], (1, 22, 1))[:, t : t + 9000] for t in (0, 2)])
    Path("p.csv").write_text("100,8\n")
    code, messages = program.run("in tracks.csv --points=p.csv --view=v.mp4")
    assert code == 1 and "v.mp4" in messages and "tracks.csv" not in messages
    assert len(Path("tracks.csv").read_text().splitlines()) == 3


def test_a_line_break_in_a_name_does_not_break_the_record(program, pan):
    Path("in").mkdir()
    for t in range(3):
        cv2.imwrite(f"in/two\nlines.{t}.png", pan[t])
    assert program.run("in out") == (0, "") and program.run("in out") == (0, "")
    cv2.imwrite("in/two\nlines.1.png", pan[4])
    assert "other frames" in program.run("in out")[1]
