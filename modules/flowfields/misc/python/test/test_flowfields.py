# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""The module in OpenCV's generated Python bindings. test/contrib/run.sh runs it."""

import os
import tempfile
import unittest

import cv2
import numpy as np


class FlowFieldsBindings(unittest.TestCase):
    def setUp(self):
        noise = np.random.default_rng(1).integers(0, 256, (100, 140, 3), np.uint8)
        image = cv2.GaussianBlur(noise, (0, 0), 0.8)
        self.first, self.second = image[4:, 8:], image[:-4, :-8]
        self.algorithm = cv2.optflow.createOptFlow_FlowFields()

    def assert_shift(self, flow, shift):
        self.assertEqual(flow.shape, (96, 132, 2))
        np.testing.assert_allclose(flow[40, 60], shift, atol=0.3)

    def test_every_preset_finds_a_shift(self):
        presets = [name for name in dir(cv2.optflow) if name.startswith("FlowFields_PRESET_")]
        self.assertEqual(len(presets), 8)
        for name in presets:
            algorithm = cv2.optflow.createOptFlow_FlowFields(getattr(cv2.optflow, name))
            self.assert_shift(algorithm.calc(self.first, self.second, None), (8, 4))

    def test_the_other_results(self):
        flow, confidence = self.algorithm.calcWithConfidence(self.first, self.second, None)
        self.assert_shift(flow, (8, 4))
        self.assertGreater(confidence[40, 60], 0.5)
        self.assert_shift(self.algorithm.calcBidirectional(self.first, self.second)[1], (-8, -4))
        field, valid = self.algorithm.calcField(self.first, self.second, None)
        self.assert_shift(field, (8, 4))
        self.assertEqual(valid[40, 60], 255)

    def test_the_tracker_follows_a_shift(self):
        flow, visibility = cv2.optflow.FlowTracker_create(self.algorithm, self.first).track(self.second)
        self.assert_shift(flow, (8, 4))
        self.assertGreater(visibility[40, 60], 0.5)

    def test_matches_suit_the_interpolators(self):
        sources, targets = self.algorithm.calcMatches(self.first, self.second)
        geodesic = cv2.optflow.createGeodesicInterpolator()
        self.assert_shift(geodesic.interpolate(self.first, sources, self.second, targets), (8, 4))
        self.algorithm.setInterpolator(cv2.ximgproc.createEdgeAwareInterpolator())
        self.assert_shift(self.algorithm.calc(self.first, self.second, None), (8, 4))

    def test_parameters_are_checked_and_stored(self):
        self.algorithm.setDescriptorExtractor(cv2.SIFT_create())
        self.algorithm.setCellSize(5)
        with self.assertRaisesRegex(cv2.error, "cellSize is 0"):
            self.algorithm.setCellSize(0)
        loaded = cv2.optflow.FlowFields_create()
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "parameters.yml")
            self.algorithm.save(path)
            storage = cv2.FileStorage(path, cv2.FILE_STORAGE_READ)
            loaded.read(storage.getFirstTopLevelNode())
        self.assertEqual(loaded.getCellSize(), 5)

    def test_it_shares_its_namespace_with_optflow(self):
        self.assertIsInstance(cv2.optflow.createOptFlow_DeepFlow(), cv2.DenseOpticalFlow)
        self.assertIsInstance(self.algorithm, cv2.DenseOpticalFlow)


if __name__ == "__main__":
    unittest.main()
