// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <opencv2/core/utility.hpp>

#include <algorithm>

namespace cv::flowfields {

#if defined(__GNUC__) && defined(__x86_64__) && !defined(_WIN32)
template <typename Body>
[[gnu::target("avx2"), gnu::flatten]] void withAvx2(const Body& body)
{
    body();
}

/// Calls `body()`. Where the processor has AVX2, that is a copy whose plain loops the compiler has vectorised
/// for it. The results are the same.
template <typename Body>
void withWideVectors(const Body& body)
{
    checkHardwareSupport(CV_CPU_AVX2) ? withAvx2(body) : body();
}
#else
template <typename Body>
void withWideVectors(const Body& body)
{
    body();
}
#endif

/// Calls `body(i)` for every i in [0, count) on OpenCV's threads, in no particular order.
template <typename Body>
void parallelFor(int count, const Body& body)
{
    parallel_for_(Range(0, count), [&](const Range& range) {
        for (int i = range.start; i < range.end; ++i)
            body(i);
    });
}

/// Calls `body(rows)` for bands of `bandHeight` rows. The bands do not depend on the number of threads, so
/// neither does a result that depends on where a band starts.
template <typename Body>
void parallelForBands(int rows, int bandHeight, const Body& body)
{
    parallelFor(divUp(rows, bandHeight),
                [&](int band) { body(Range(band * bandHeight, std::min(rows, (band + 1) * bandHeight))); });
}

/// Calls `body(rows)` for bands of an image whose rows do not depend on each other: a few for each thread,
/// and none so small that handing it over would take longer than the work. `effort` is roughly the
/// nanoseconds that a pixel takes.
template <typename Body>
void parallelForRows(Size size, double effort, const Body& body)
{
    constexpr double kLeastNanoseconds = 5000, kSpareNanoseconds = 200'000;
    const int threads = std::max(getNumThreads(), 1);
    const double work = effort * size.area();
    // Long loops get more bands than threads, which makes up for a thread that is held back.
    const int perThread = std::clamp(cvFloor(work / threads / kSpareNanoseconds), 1, 4),
              bands = std::min({cvCeil(work / kLeastNanoseconds), perThread * threads, size.height});
    parallelFor(bands, [&](int band) {
        withWideVectors([&] { body(Range(band * size.height / bands, (band + 1) * size.height / bands)); });
    });
}

/// A band height from `least` to `most` that gives all threads the same number of bands. It suits loops in
/// which each band repeats some of its neighbours' work. Their result must not depend on where a band starts.
inline int heightOfBands(int rows, int least, int most)
{
    const int threads = std::max(getNumThreads(), 1);
    return std::max(divUp(rows, threads * std::max(divUp(rows, threads * most), 1)), least);
}

} // namespace cv::flowfields
