// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// OpenCV's build puts this header before each kernel that it compiles for another instruction set.
#pragma once

#include "common/intrinsics.hpp"
