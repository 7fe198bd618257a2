"""None"""

import copy
import importlib.metadata
import pickle
import re
import subprocess
import sys
import threading
from pathlib import Path

import cv2
import flowfields
import numpy as np
import pytest

ROOT = Path(__file__).parents[3]


def assert_shift(flow, shift, tolerance=0.1):
    assert flow.dtype == np.float32
    np.testing.assert_allclose(flow[20:-20, 20:-20].mean(axis=(0, 1)), shift, atol=tolerance)


def read_only(array):
    return np.frombuffer(array.tobytes(), array.dtype).reshape(array.shape)


def unaligned(array):
    return np.frombuffer(b"x" + array.astype(np.float32).tobytes(), np.float32, offset=1).reshape(array.shape)


@pytest.mark.parametrize("preset", ["basic", "plus-fast", "accurate", "ultrafast", "realtime"])
def test_calc_finds_a_shift(pair, preset):
    flow = flowfields.calc(*pair, preset=preset)
    assert flow.shape == (96, 132, 2) and flow.flags.writeable
    assert_shift(flow, (8, 4))


def test_the_other_results(pair):
    algorithm = flowfields.FlowFields("accurate")
    flow, confidence = algorithm.calc_with_confidence(*pair)
    assert confidence[40, 60] > 0.7 and confidence[40, -1] == 0
    forward, backward = algorithm.calc_bidirectional(*pair)
    np.testing.assert_array_equal(forward, flow)
    assert_shift(backward, (-8, -4))
    for together, apart in zip(algorithm.calc_all(*pair), (flow, backward, confidence)):
        np.testing.assert_array_equal(together, apart)
    field, valid = algorithm.calc_field(*pair)
    assert_shift(field, (8, 4))
    assert valid[40, 60] and not valid[40, -1]
    sources, targets = algorithm.calc_matches(*pair)
    np.testing.assert_allclose(np.median(targets - sources, axis=0), (8, 4), atol=0.1)
    assert_shift(flowfields.interpolate(pair[0], sources, targets), (8, 4))


@pytest.mark.parametrize("preset", ["plus-fast", "accurate", "ultrafast"])
def test_masked_pixels_are_missing_data_as_nan_is(pair, preset):
    hole = np.zeros(pair[0].shape, bool)
    hole[35:60, 50:80] = True
    masked = [np.ma.masked_array(np.where(hole, -9999, frame.astype(np.int16)), hole) for frame in pair]
    flow, confidence = flowfields.FlowFields(preset).calc_with_confidence(*masked)
    np.testing.assert_allclose(flow[35:60, 50:80], np.full((25, 30, 2), (8, 4)), atol=0.5)
    assert not confidence[35:60, 50:80].any()
    with_nan = [np.where(hole, np.nan, frame).astype(np.float32) for frame in pair]
    np.testing.assert_array_equal(flow, flowfields.calc(*with_nan, preset=preset))


def test_no_match_gives_empty_lists_and_zero_flow(pair):
    strict = flowfields.FlowFields(cell_size=200, min_cell_survivors=65536)
    sources, targets = strict.calc_matches(*pair)
    assert sources.shape == targets.shape == (0, 2) and sources.dtype == np.float32
    assert not flowfields.interpolate(pair[0], sources, targets).any()


@pytest.mark.parametrize(
    "view",
    [
        lambda a: a[::-1, ::-1, ::-1],
        lambda a: a[::2, ::2, 1],
        lambda a: a[..., :1],
        lambda a: a.transpose(1, 0, 2),
        lambda a: np.broadcast_to(a[..., :1], a.shape),
        lambda a: a / 255,
        lambda a: a.astype(">u2"),
        lambda a: a.astype(np.int64),
        lambda a: a.astype(np.float16),
        lambda a: a > 128,
        read_only,
        unaligned,
    ],
)
def test_a_view_gives_the_flow_of_its_copy(pair, view):
    views = [view(frame) for frame in pair]
    copies = [np.array(v, np.uint8 if v.dtype == np.uint8 else np.float64, order="C") for v in views]
    flow = flowfields.calc(*views, preset="ultrafast")
    np.testing.assert_array_equal(flow, flowfields.calc(*copies, preset="ultrafast"))
    assert np.abs(flow).mean() > 2


def test_an_initial_flow_decides_between_equal_matches(scene):
    tiles = np.tile(scene[:16, :16], (4, 8, 1))
    guess = read_only(np.full((64, 128, 2), (16.0, 0.0)))
    with pytest.raises(ValueError, match="use_initial_flow"):
        flowfields.FlowFields().calc(tiles, tiles, guess)
    assert_shift(flowfields.FlowFields(use_initial_flow=True).calc(tiles, tiles, guess), (16, 0))


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda a: flowfields.calc(a, a[:9]), ValueError, "I1 is 132x9 but I0 is 132x96"),
        (lambda a: flowfields.calc(a, None), ValueError, "I1 is empty"),
        (lambda a: flowfields.calc(a * np.nan, a * 1.0), ValueError, "(?i)nan"),
        (lambda a: flowfields.calc(a[None], a[None]), ValueError, r"\(1, 96, 132, 3\)"),
        (lambda a: flowfields.calc(a.T, a.T), ValueError, "height x width x channels"),
        (lambda a: flowfields.calc("a.png", "b.png"), TypeError, "array of real numbers"),
        (lambda a: flowfields.calc(a, a, preset="best"), ValueError, "'best'.*accurate"),
        (lambda a: flowfields.calc(a, a, preset=5), TypeError, "names"),
        (lambda a: flowfields.calc(a, a, cellsize=5), TypeError, "'cellsize'.*cell_size"),
        (lambda a: flowfields.calc(a, a, cell_size=2**32 + 3), ValueError, "from 1 to 256"),
        (lambda a: flowfields.calc(a, a, cell_size=2.5), ValueError, "whole number"),
        (lambda a: flowfields.calc(a, a, search_radius=np.nan), ValueError, "searchRadius is 'nan'"),
        (lambda a: flowfields.calc(a, a, refinement="é"), ValueError, "color-fast"),
        (lambda a: flowfields.FlowFields.load("none.yml"), OSError, "none.yml"),
        (lambda a: setattr(flowfields.FlowFields(), "cellSize", 3), AttributeError, "cellSize"),
    ],
)
def test_errors_name_the_cause(pair, call, error, words):
    with pytest.raises(error, match=words):
        call(pair[0])


@pytest.mark.parametrize(("preset", "count"), [("accurate", 22), ("plus", 39)])
def test_every_stored_parameter_is_a_documented_attribute(tmp_path, preset, count):
    algorithm = flowfields.FlowFields(preset)
    algorithm.save(tmp_path / "p.yml")
    keys = re.findall(r"^ +(\w+):", (tmp_path / "p.yml").read_text(), re.MULTILINE)[2:]
    assert len(keys) == count
    for name in (re.sub("[A-Z]", lambda letter: "_" + letter[0].lower(), key) for key in keys):
        assert getattr(flowfields.FlowFields, name).__doc__
    assert algorithm.min_motion_evidence in (1.1, 2) and algorithm.use_initial_flow is False


def test_a_parameter_of_the_other_method_is_refused():
    with pytest.raises(ValueError, match="ultrafast does not use finestScale.*plus-fast.*pyramidLevel"):
        flowfields.FlowFields("ultrafast", finest_scale=1)
    with pytest.raises(ValueError, match="plus does not use fitRounds.*accurate"):
        flowfields.FlowFields("plus").fit_rounds = 2
    with pytest.raises(ValueError, match="data term sift"):
        flowfields.FlowFields("accurate", "sift")
    assert not hasattr(flowfields.FlowFields("accurate"), "finest_scale")


def test_settings_survive_pickling_copying_and_files(pair, tmp_path):
    original = flowfields.FlowFields("plus-fast-x2", "sift", random_seed=-(2**31), search_radius=0.3)
    original.save(tmp_path / "p.xml")
    original.edge_map = np.linspace(0, 1, 96 * 132).reshape(96, 132)
    loaded = flowfields.FlowFields.load(tmp_path / "p.xml")
    loaded.edge_map = original.edge_map
    for twin in (pickle.loads(pickle.dumps(original)), copy.copy(original), loaded):
        assert (twin.preset, twin.data_term, twin.random_seed) == ("plus-fast-x2", "sift", -(2**31))
        np.testing.assert_array_equal(twin.calc(*pair), original.calc(*pair))
        twin.search_radius = 2
    assert original.search_radius == 0.3


def test_other_threads_run_during_a_call_and_may_share_the_object(scene):
    algorithm, flows = flowfields.FlowFields("accurate"), []
    threads = [
        threading.Thread(target=lambda: flows.append(algorithm.calc(scene[4:], scene[:-4]))) for _ in "ab"
    ]
    interval = sys.getswitchinterval()
    # A thread now keeps the GIL until it gives it up.
    sys.setswitchinterval(100)
    try:
        for thread in threads:
            thread.start()
        assert not flows
    finally:
        sys.setswitchinterval(interval)
        for thread in threads:
            thread.join()
    np.testing.assert_array_equal(*flows)


@pytest.mark.parametrize("modules", ["cv2, flowfields", "flowfields, cv2"])
def test_it_works_beside_cv2_in_either_order(modules):
    program = f"""import numpy as np, {modules}
a = cv2.GaussianBlur(np.random.default_rng(1).integers(0, 256, (90, 90), np.uint8), (0, 0), 1)
print(round(float(flowfields.calc(a[:, 3:], a[:, :-3])[40, 40, 0])), cv2.resize(a, (9, 7)).shape)"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "3 (7, 9)\n"


def test_the_readme_snippet_runs(pair, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, frame in zip("ab", pair):
        cv2.imwrite(f"{name}.png", frame)
    (snippet,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    names = {}
    exec(snippet, names)
    assert_shift(names["flow"], (8, 4))


def test_the_sample_runs(pair, tmp_path):
    for name, frame in zip("ab", pair):
        cv2.imwrite(str(tmp_path / f"{name}.png"), frame)
    subprocess.run(
        [sys.executable, ROOT / "samples/pair.py", "a.png", "b.png", "out.npy"], cwd=tmp_path, check=True
    )
    assert_shift(np.load(tmp_path / "out.npy"), (8, 4))


def test_a_model_with_an_awkward_path_survives_pickling(pair, tmp_path):
    path = tmp_path / "o'neil \\ è.onnx"
    path.write_bytes((ROOT / "modules/flowfields/test/data/colours_and_right_red.onnx").read_bytes())
    twin = pickle.loads(pickle.dumps(flowfields.FlowFields(data_term="cnn", model=path)))
    assert twin.model == str(path)
    assert_shift(twin.calc(*pair), (8, 4))


@pytest.mark.skipif(np.__version__ < "1.26", reason="the pickle holds an array of NumPy 2")
@pytest.mark.parametrize(
    ("name", "preset", "changes"),
    [
        ("first_release/object", "accurate", {"cell_size": 5, "random_seed": -7}),
        ("second_release/ultrafast", "ultrafast", {"cell_size": 5, "random_seed": -7}),
        ("third_release/accurate", "accurate", {"search_passes": 3, "random_seed": -7}),
        ("third_release/realtime_census", "realtime", {"cell_size": 5}),
        ("fourth_release/ultrafast", "ultrafast", {"search_passes": 2, "cell_size": 5}),
        ("fourth_release/plus-fast", "plus-fast", {"cell_size": 5, "min_coverage": 0}),
        ("fourth_release/mixed_accurate_census", "accurate", {"random_seed": 3}),
    ],
)
def test_a_pickle_of_an_earlier_release_keeps_all_that_its_method_reads(name, preset, changes):
    old = pickle.loads((ROOT / f"test/data/{name}.pickle").read_bytes())
    assert (
        old.__getstate__()["parameters"]
        == flowfields.FlowFields(preset, **changes).__getstate__()["parameters"]
    )
    if name in ("first_release/object", "third_release/accurate"):
        np.testing.assert_array_equal(old.edge_map, [[0, 0.25, 1], [0.5, 0, 0]])


def test_there_is_one_version():
    (version,) = re.findall(r"OpenCVFlowFields VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())
    assert flowfields.__version__ == importlib.metadata.version("flowfields") == version
    assert f"## {version}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
    for program in ("flowfields", "flowfields-batch"):
        said = subprocess.check_output([Path(sys.executable).with_name(program), "--version"], text=True)
        assert said == f"{program} {version}\n"


@pytest.mark.parametrize("font", ["SIMPLEX", "DUPLEX", "COMPLEX", "TRIPLEX", "SCRIPT_SIMPLEX"])
def test_subtitles_in_fonts_that_were_not_trained_stay(scene, font):
    soft = cv2.GaussianBlur(scene, (0, 0), 1)
    frames, letters = [soft[4:144, 17:297].copy(), soft[:140, :280].copy()], np.zeros((140, 280), np.uint8)
    cv2.putText(letters, "Where is the way?", (12, 115), getattr(cv2, f"FONT_HERSHEY_{font}"), 0.8, 255, 2)
    for frame in frames:
        frame[cv2.dilate(letters, np.ones((3, 3))) > 127] = 0
        frame[letters > 127] = 255
    flow = flowfields.calc(*frames, "accurate")
    assert np.linalg.norm(flow[letters > 127], axis=1).mean() < 1.5
