"""EXR files as OpenEXR's own package writes and reads them."""

from pathlib import Path

import flowfields
import numpy as np
import OpenEXR
import pytest


def colours(frame, prefix=""):
    return {prefix + name: np.ascontiguousarray(frame[..., i]) for i, name in enumerate("BGR")}


def write(name, channels, **header):
    OpenEXR.File({"type": OpenEXR.scanlineimage, **header}, channels).write(name)


@pytest.mark.parametrize("kind", ["f2", "f4", "u4"])
@pytest.mark.parametrize("compression", ["PIZ", "ZIP", "RLE"])
def test_values_are_read_exactly(program, pan, kind, compression):
    for name, frame in zip("ab", pan.astype(kind)):
        write(
            f"{name}.exr",
            {**colours(frame), "A": 0 * frame[..., 0]},
            compression=getattr(OpenEXR, f"{compression}_COMPRESSION"),
        )
    assert np.array_equal(program.flow("a.exr b.exr"), flowfields.calc(*pan[:2].astype("f4"), "ultrafast"))


def test_the_display_window_is_the_frame(program, scene):
    frames = np.zeros((2, 200, 200, 3), "f4")
    for name, frame, corner in zip("ab", frames, np.array([(-15, 5), (-8, 9)], "i4")):
        frame[corner[1] + 50 :, corner[0] + 50 :][:60, :80] = scene[:60, :80]
        windows = {
            "dataWindow": (corner, corner + np.int32((79, 59))),
            "displayWindow": (np.int32((-5, 0)), np.int32((94, 79))),
        }
        write(f"{name}.exr", colours(scene[:60, :80].astype("f4")), **windows)
    assert np.array_equal(
        program.flow("a.exr b.exr"), flowfields.calc(*frames[:, 50:130, 45:145], "ultrafast")
    )


def test_layers_and_parts_are_chosen(program, pan):
    values = pan[:2].astype("f4")
    forward, backward = (flowfields.calc(*frames, "ultrafast") for frames in (values, values[::-1]))
    for name, frame, other in zip("ab", values, values[::-1]):
        write(
            f"{name}.exr",
            {
                **colours(frame, "View.Combined."),
                **colours(other, "View.Albedo."),
                "View.Depth.Z": frame[..., 0].copy(),
            },
        )
        parts = [OpenEXR.Part({}, colours(own), part) for own, part in ((other, "rgba"), (frame, "diffuse"))]
        OpenEXR.File(parts).write(f"{name}_parts.exr")
        write(f"{name}_two.exr", {**colours(frame, "left."), **colours(other, "right.")})
    assert "choose with --layer among left, right" in program.refusal("a_two.exr b_two.exr out.flo")
    assert "View.Albedo, View.Combined, View.Depth" in program.refusal("a.exr b.exr out.flo --layer=Mist")
    assert np.array_equal(program.flow("a.exr b.exr"), forward)
    assert np.array_equal(program.flow("a.exr b.exr --layer=View.Albedo"), backward)
    assert np.array_equal(program.flow("a_parts.exr b_parts.exr"), backward)
    assert np.array_equal(program.flow("a_parts.exr b_parts.exr --layer=diffuse"), forward)
    blue = flowfields.calc(*values[..., 0], "ultrafast")
    assert np.array_equal(program.flow("a.exr b.exr --layer=Depth"), blue)
    assert np.array_equal(program.flow("a.exr b.exr --channel=2"), blue)


def test_a_room_keeps_its_flow_beside_an_overflowing_window(program, pan):
    frames = 0.3 * (pan[:2] / 255) ** 2.2
    frames[:, :25, 60:] = 3000 * frames[0, :25, 60:]
    frames[:, 5, 70] = np.inf
    for name, frame in zip("ab", frames.astype("f2")):
        write(f"{name}.exr", colours(frame))
    assert np.abs(program.flow("a.exr b.exr")[35:, :50] - (3, 2)).mean() < 0.1


def test_a_flow_is_red_and_green_and_a_cut_file_is_refused(program, pan):
    flow = pan[0, ..., :2] / np.float32(7)
    flowfields.write_flow("flow.exr", flow)
    assert np.array_equal(
        OpenEXR.File("flow.exr").channels()["RGB"].pixels, np.dstack([flow, 0 * flow[..., 0]])
    )
    Path("cut.exr").write_bytes(Path("flow.exr").read_bytes()[:-200])
    assert "cut.exr: the EXR file is damaged" in program.refusal("flow.exr cut.exr out.flo")


def test_a_vector_in_small_letters_counts_from_x(program, pan):
    for name, own, other in zip("ab", pan[:2, ..., 0].astype("f4"), pan[1::-1, ..., 0].astype("f4")):
        write(f"{name}.exr", {"P.x": own, "P.y": other, "P.z": other})
    assert np.abs(program.flow("a.exr b.exr --layer=P --channel=0") - (3, 2)).mean() < 0.3
