"""None"""

import cv2
import flowfields
import numpy as np
import pytest


@pytest.fixture
def flow():
    y, x = np.mgrid[:24, :40].astype(np.float32)
    return np.dstack([x / 4 - 5, 3 - y / 8])


@pytest.mark.parametrize("extension", ["flo", "png", "npy", "exr", "tif"])
def test_a_flow_with_unknown_pixels_survives_a_file(flow, extension, tmp_path):
    flow[3, 4] = np.nan
    flowfields.write_flow(tmp_path / f"f.{extension}", flow)
    np.testing.assert_array_equal(flowfields.read_flow(tmp_path / f"f.{extension}"), flow)


def test_other_tools_read_and_write_the_same_files(flow, tmp_path):
    for name in ("f.npy", "f.flo"):
        flowfields.write_flow(tmp_path / name, flow.astype(np.float64))
    np.testing.assert_array_equal(np.load(tmp_path / "f.npy"), flow, strict=True)
    np.testing.assert_array_equal(cv2.readOpticalFlow(str(tmp_path / "f.flo")), flow)
    np.save(tmp_path / "theirs.npy", flow.astype(np.float64))
    np.testing.assert_array_equal(flowfields.read_flow(tmp_path / "theirs.npy"), flow)


def test_a_jpeg_pair_spans_its_bound(flow, tmp_path):
    flowfields.write_flow(tmp_path / "7.jpg", flow, bound=20)
    for axis, letter in enumerate("xy"):
        stored = cv2.imread(str(tmp_path / f"flow_{letter}_7.jpg"), cv2.IMREAD_UNCHANGED)
        np.testing.assert_allclose(stored, (flow[..., axis] + 20) * 255 / 40, atol=2)
    np.testing.assert_allclose(flowfields.read_flow(tmp_path / "7.jpg", bound=20), flow, atol=0.35)


def test_colours_show_direction_and_length():
    image = flowfields.to_color([[(0, 0), (4, 0), (2, 0), (np.nan, np.nan)]], longest=4)
    np.testing.assert_allclose(image, [[(255, 255, 255), (0, 0, 255), (127, 127, 255), (0, 0, 0)]], atol=1)


@pytest.mark.parametrize("dtype", [np.uint8, np.int32, np.float32])
def test_warp_pulls_the_second_frame_onto_the_first(pair, dtype):
    first, second = (frame.astype(dtype) for frame in pair)
    warped = flowfields.warp(second, np.full((96, 132, 2), (8, 4)))
    np.testing.assert_array_equal(warped[:-4, :-8], first[:-4, :-8], strict=True)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda f: flowfields.write_flow("f.flo", f[..., 0]), ValueError, "height x width x 2"),
        (lambda f: flowfields.write_flow("f.gif", f), (OSError, ValueError), "f.gif"),
        (lambda f: flowfields.write_flow("f.jpg", f), (OSError, ValueError), "bound"),
        (lambda f: flowfields.read_flow("none.flo"), OSError, "none.flo"),
        (lambda f: flowfields.warp(np.zeros((5, 5)), f), ValueError, "5x5 and the flow 40x24"),
        (lambda f: flowfields.to_color(f, longest=0), ValueError, "above 0"),
    ],
)
def test_errors_name_the_cause_and_leave_no_file(flow, call, error, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(error, match=words):
        call(flow)
    assert not list(tmp_path.iterdir())


def test_warp_keeps_labels_whole():
    labels = np.random.default_rng(0).choice([0, 7, 2**62 + 1], (9, 12))
    flow = np.full((9, 12, 2), (2.4, -0.6), np.float32)
    flow[0, 0] = np.nan
    warped = flowfields.warp(labels, flow, interpolation="nearest")
    assert warped.dtype == labels.dtype and warped[0, 0] == labels[0, 0]
    assert (warped[1:, :-2] == labels[:-1, 2:]).all() and (warped[1:, -1] == labels[:-1, -1]).all()
    masked = flowfields.warp(np.ma.masked_equal(labels, 7), flow, "nearest")
    assert (masked.mask == (warped == 7)).all()
    with pytest.raises(ValueError, match="interpolation is 'area'"):
        flowfields.warp(labels, flow, "area")


@pytest.mark.parametrize("channels", [1, 5, 600])
def test_warp_takes_any_number_of_channels(channels):
    def waves(x):
        return np.broadcast_to(np.sin(1.2 * x[:, None] + np.arange(channels)), (6, 30, channels))

    flow = np.full((6, 30, 2), (0.5, 0), np.float32)
    errors = {
        name: np.abs(flowfields.warp(waves(np.arange(30)), flow, name) - waves(np.arange(30) + 0.5))[
            :, 2:-3
        ].max()
        for name in ("nearest", "linear", "cubic")
    }
    assert errors["cubic"] < 0.05 < errors["linear"] < 0.18 < errors["nearest"] < 0.6


def test_cubic_warp_does_not_wrap_around():
    step = np.tile(np.repeat(np.array([0, 2**64 - 1], np.uint64), 4), (3, 1))
    warped = flowfields.warp(step, np.full((3, 8, 2), (0.5, 0)), "cubic")
    assert (warped[:, :3] == 0).all() and (warped[:, 4:] > 0.99 * 2**64).all()
