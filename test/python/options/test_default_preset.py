"""Without a preset it is ACCURATE, or PLUS_FAST where something of the paper's method is named."""

import copy
import os
import shutil
from pathlib import Path

import cv2
import flowfields
import numpy as np
import pytest
from flowfields import FlowFields, _core, batch


def run(line):
    return _core.run_program([*map(os.fsencode, line.split())])


@pytest.fixture
def frames(tmp_path, monkeypatch, pan):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    for number, frame in enumerate(pan[:3]):
        cv2.imwrite(f"in/f{number}.png", frame)
    return pan


@pytest.mark.parametrize(
    ("named", "preset"),
    [
        ({}, "accurate"),
        ({"random_seed": 3, "pyramid_level": 1}, "accurate"),
        ({"cell_size": 5, "fit_rounds": 2}, "accurate"),
        ({"data_term": "census"}, "plus-fast"),
        ({"patch_radius": 3}, "plus-fast"),
        ({"random_seed": 3, "min_region_size": 10}, "plus-fast"),
    ],
)
def test_python(pair, named, preset):
    assert FlowFields(**named).preset == preset
    assert np.array_equal(flowfields.calc(*pair, **named), flowfields.calc(*pair, preset, **named))


def test_an_attribute_of_the_papers_method_keeps_what_was_set_before():
    algorithm = FlowFields(random_seed=3)
    algorithm.edge_map = np.ones((4, 4), np.float32)
    with pytest.raises(ValueError, match="searchRadius"):
        algorithm.search_radius = -1
    other = copy.copy(algorithm)
    other.search_radius = 2
    assert (other.preset, other.random_seed, other.search_radius) == ("plus-fast", 3, 2)
    assert other.edge_map.shape == (4, 4) and algorithm.preset == "accurate"
    with pytest.raises(ValueError, match="accurate does not use searchRadius"):
        FlowFields("accurate").search_radius = 2


@pytest.mark.parametrize(
    ("option", "text", "expected"),
    [
        ("", "", {"preset": "accurate"}),
        ("--data=census", "", {"preset": "plus-fast", "data_term": "census"}),
        ("--params=p.yml", "random_seed: 2", {"preset": "accurate", "random_seed": 2}),
        ("--params=p.yml", "Patch_Radius: 3", {"preset": "plus-fast", "patch_radius": 3}),
        ("--params=p.yml", "dataTerm: census", {"preset": "plus-fast", "data_term": "census"}),
    ],
)
def test_the_program(frames, option, text, expected):
    Path("p.yml").write_text(text)
    assert run(f"in/f0.png in/f1.png out.flo {option}") == 0
    assert np.array_equal(flowfields.read_flow("out.flo"), flowfields.calc(*frames[:2], **expected))


@pytest.mark.parametrize(
    "finish",
    [lambda: run("in out/in"), lambda: batch.run(["in"], "out", workers=1)],
    ids=["program", "batch"],
)
def test_a_folder_that_was_begun_with_plus_fast_is_finished_with_it(frames, finish):
    assert run("in out/in --preset=plus-fast --frames=0:1") == 0
    assert run("in out/in --preset=accurate") == 1
    finish()
    assert np.array_equal(flowfields.read_flow("out/in/f1.flo"), flowfields.calc(*frames[1:3], "plus-fast"))
    shutil.rmtree("out")
    finish()
    assert np.array_equal(flowfields.read_flow("out/in/f1.flo"), flowfields.calc(*frames[1:3], "accurate"))


@pytest.mark.parametrize(
    "finish",
    [
        lambda: run("in out/in"),
        lambda: run("in out/in --preset=ultrafast"),
        lambda: batch.run(["in"], "out", FlowFields(random_seed=5), workers=1),
    ],
    ids=["nothing", "preset", "batch"],
)
def test_a_record_decides_all_that_is_not_named(frames, finish):
    Path("p.yml").write_text("randomSeed: 5\nfitRounds: 2")
    assert run("in out/in --preset=ultrafast --params=p.yml --frames=0:1") == 0
    for contradiction in (
        FlowFields(random_seed=0),
        FlowFields("ultrafast", fit_rounds=3),
        FlowFields("realtime"),
    ):
        with pytest.raises(batch.BatchError, match="were computed with"):
            batch.run(["in"], "out", contradiction, workers=1)
    finish()
    expected = flowfields.calc(*frames[1:3], "ultrafast", random_seed=5, fit_rounds=2)
    assert np.array_equal(flowfields.read_flow("out/in/f1.flo"), expected)


def test_a_batch_takes_only_the_options_of_the_program(frames):
    with pytest.raises(TypeError, match="unknown option 'steps': use one of .*backward_confidence"):
        batch.run(["in"], "out", steps=2)


def test_a_preset_that_is_only_implied_contradicts_no_record(frames):
    assert run("in out --preset=original --data=census --frames=0:1") == 0
    assert run("in out --data=sift") == 1 and run("in out --data=census") == 0
    assert np.array_equal(flowfields.read_flow("out/f1.flo"), flowfields.calc(*frames[1:3], "original"))
