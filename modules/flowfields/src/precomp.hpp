// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The first header of every source file. OpenCV's build also puts it before each kernel that it compiles for
// another instruction set.
#pragma once

#include "common/intrinsics.hpp"

#ifdef __OPENCV_BUILD
#include <opencv2/core/private.hpp>
#else
// An installed OpenCV has no private headers, but it has the trace that their macro writes to.
#include <opencv2/core/utils/trace.hpp>
#define CV_INSTRUMENT_REGION() CV_TRACE_FUNCTION()
#endif

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "NaN marks missing data, so this module cannot be compiled with -ffast-math or -ffinite-math-only"
#endif
