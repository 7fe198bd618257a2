// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The tests' entry point inside OpenCV's tree.
#include <opencv2/ts.hpp>

CV_TEST_MAIN("cv")
