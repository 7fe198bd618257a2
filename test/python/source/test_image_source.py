"""Folders that hold more than one plain sequence, animations, pipes, and damaged images."""

import os
import struct
import subprocess
import sys
import threading
from pathlib import Path

import cv2
import flowfields
import numpy as np
import pytest
from flowfields import batch

BIN = Path(sys.executable).parent


def save(frames, names):
    Path("in").mkdir()
    for frame, name in zip(frames, names):
        cv2.imwrite(f"in/{name}.png", frame)


def assert_pans(flows, count):
    assert len(flows) == count
    assert all(np.abs(flow - (3, 2)).mean() < 0.1 for flow in flows)


def encoded(pan, options):
    save(pan, range(len(pan)))
    return subprocess.check_output(["ffmpeg", "-v", "error", "-i", "in/%d.png", *options.split(), "-"])


@pytest.mark.parametrize(
    ("pattern", "labels"),
    [("scan_Ch{1}_{0:03}", "12"), ("t{0:03}c{1}", "01"), ("{1}-{0}", ("left", "right")), ("{0}_{1}", "LR")],
)
def test_series_are_not_paired_across_each_other(program, pan, pattern, labels):
    save(
        [*pan[:3, ..., 0], *pan[:3, ..., 1]], [pattern.format(t, label) for label in labels for t in range(3)]
    )
    flows, messages = program.flows("in")
    assert_pans(flows.values(), 4)
    assert "2 series" in messages and pattern.format(0, labels[1]) in messages


@pytest.mark.parametrize(
    ("names", "options", "count"),
    [
        ("1_a 1_b 2_a 2_b", "--stride=2", 2),
        ("10.00.58 10.00.59 10.01.00 10.01.01", "", 3),
        ("0h1m59s 0h2m00s 0h2m01s 0h2m02s", "", 3),
        ("z1 z2 z3 z4", "", 3),
        ("f10 f20 f30 f40", "", 3),
        ("t0.5 t1 t1.5 t2", "", 3),
    ],
)
def test_one_series_stays_one(program, pan, names, options, count):
    save(pan, names.split())
    flows, messages = program.flows(f"in {options}")
    assert_pans(flows.values(), count)
    assert not messages


def test_gaps_and_repeats_are_named(program, pan):
    save(pan[[0, 1, 1, 4, 5]], ["f0", "f1", "f2", "f5", "f6"])
    with pytest.warns(batch.BatchWarning) as warnings:
        batch.run("in", "batch", flowfields.FlowFields("ultrafast"), workers=1)
    for gap, repeat in (program.flows("in")[1].splitlines(), [str(warning.message) for warning in warnings]):
        assert "gaps" in gap and gap.endswith(": f2 to f5")
        assert "repeated" in repeat and repeat.endswith(": f2")


def test_an_animated_png_is_a_video(program, pan):
    save(pan, range(len(pan)))
    subprocess.run(["ffmpeg", "-v", "error", "-y", "-i", "in/%d.png", "-f", "apng", "clip.png"], check=True)
    assert "only the first frame" in program.run("clip.png in/1.png pair.npy")[1]
    assert_pans(program.flows("clip.png")[0].values(), 5)


@pytest.mark.parametrize("command", ["flowfields - out/stdin", "flowfields-batch - --output=out"])
def test_the_standard_input_is_a_source(program, pan, command):
    def run(stream):
        name, *words = command.split()
        return subprocess.run(
            [BIN / name, *words, "--preset=ultrafast"], input=stream, capture_output=True, check=False
        )

    refused = run(b"no video")
    assert refused.returncode == 1 and b": the standard input: not a video" in refused.stderr
    assert not Path("out/stdin").exists()
    stream = encoded(pan, "-pix_fmt yuv444p -f yuv4mpegpipe")
    assert run(stream).returncode == 0 == run(stream).returncode
    assert_pans([flowfields.read_flow(path) for path in Path("out/stdin").glob("*.flo")], 5)
    assert not list(Path("out").rglob(".flowfields-*"))


def test_a_named_pipe_is_a_source(program, pan):
    os.mkfifo("pipe")
    threading.Thread(target=Path("pipe").write_bytes, args=[encoded(pan, "-c:v ffv1 -f matroska")]).start()
    assert_pans(program.flows("pipe")[0].values(), 5)


def test_stray_bytes_in_a_jpeg_neither_hide_its_size_nor_reach_the_user(program, pan):
    data = cv2.imencode(".jpg", pan[0])[1].tobytes()
    at = data.find(b"\xff\xc0")
    Path("huge.jpg").write_bytes(
        data[:at] + bytes(3) + data[at : at + 5] + struct.pack(">HH", 9000, 9000) + data[at + 9 :]
    )
    assert "9000x9000" in program.refusal("huge.jpg huge.jpg out.flo")
    Path("lost.jpg").write_bytes(data[:-1500] + data[-2:])
    assert program.refusal("lost.jpg lost.jpg out.flo") == "flowfields: lost.jpg: the JPEG file is damaged\n"
    Path("stray.jpg").write_bytes(data[:at] + bytes(3) + data[at:])
    assert not program.flow("stray.jpg stray.jpg").any()


def test_flows_are_read_in_either_byte_order(program, pan):
    flow = pan[0, ..., :2].astype(">f4")
    np.save("flow.npy", flow.astype(">f8"))
    Path("flow.flo").write_bytes(struct.pack(">fii", 202021.25, 90, 70) + flow.tobytes())
    assert np.array_equal(flowfields.read_flow("flow.npy"), flow)
    assert np.array_equal(flowfields.read_flow("flow.flo"), flow)
