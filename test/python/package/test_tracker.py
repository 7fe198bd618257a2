"""The class Tracker."""

import flowfields
import numpy as np
import pytest
from footage import INSIDE, STEP


def test_the_tracker_follows_a_pan_and_sees_what_leaves(pan):
    tracker = flowfields.Tracker(flowfields.FlowFields("ultrafast"), pan[0])
    with pytest.raises(ValueError, match="the frame is 90x5 but the reference is 90x70"):
        tracker.track(pan[1][:5])
    with pytest.raises(ValueError, match="frame is masked but the reference is not"):
        tracker.track(np.ma.masked_less(pan[1], 100))
    for frame in pan[1:]:
        flow, visibility = tracker.track(frame)
    assert flow.dtype == visibility.dtype == np.float32
    assert np.abs(flow - 5 * STEP)[:50, :65].mean() < 0.2
    assert visibility[:50, :65].mean() > 0.9 and visibility[:, -12:].max() < 0.1


def test_the_tracker_takes_masked_frames(pan):
    frames = np.ma.masked_array(pan)
    frames[2, 20:50, 30:60] = np.ma.masked
    tracker = flowfields.Tracker(flowfields.FlowFields("ultrafast"), frames[0])
    tracker.track(frames[1])
    flow, visibility = tracker.track(frames[2])
    assert visibility[20:42, 28:50].max() == 0 and np.abs(flow - 2 * STEP)[INSIDE].mean() < 0.3


def test_points_are_added_on_any_frame(pan):
    tracker = flowfields.Tracker(flowfields.FlowFields("ultrafast"), pan[0])
    assert tracker.points()[0].shape == (0, 2)
    tracker.add_points([(20, 20), (88, 30)])
    tracker.track(pan[1])
    tracker.add_points(np.array([[40.5, 30]]))
    for frame in pan[2:]:
        tracker.track(frame)
    positions, visibility = tracker.points()
    assert np.abs(positions[[0, 2]] - [(35, 30), (52.5, 38)]).max() < 0.3
    assert (visibility > 0.5).tolist() == [True, False, True]
    with pytest.raises(ValueError, match="outside the frame"):
        tracker.add_points([(90, 0)])
