// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The sweeps of the affine fit as the training needs them: with positions that count from one origin, and
// with their gradients. Moments are 12 x H x W, and links 4 x H x W, for sweeps along x, y, x and y.
#include <opencv2/core.hpp>

#include <vector>

namespace {

constexpr int kSums = 12, kSweepsOfLayer = 4;
using Sums = cv::Vec<float, kSums>;

/// The cells of a row or of a column.
struct Line
{
    int first, step, length;

    int operator[](int i) const { return first + i * step; }
};

template <typename Visit>
void forEachLine(int width, int height, int sweep, const Visit& visit)
{
    for (int i = 0; i < (sweep % 2 ? width : height); ++i)
        visit(sweep % 2 ? Line{i, width, height} : Line{i * width, 1, width});
}

/// The sums from each end of a line up to each cell, with the cell's own.
void sumFromEnds(const Line& line, const Sums* values, const float* links, Sums* before, Sums* after)
{
    const int last = line.length - 1;
    before[0] = values[line[0]];
    after[last] = values[line[last]];
    for (int i = 1; i <= last; ++i)
    {
        before[i] = values[line[i]] + before[i - 1] * links[line[i - 1]];
        after[last - i] = values[line[last - i]] + after[last - i + 1] * links[line[last - i]];
    }
}

void transposeValues(const float* from, int rows, int columns, float* to)
{
    cv::Mat1f result(columns, rows, to);
    cv::transpose(cv::Mat1f(rows, columns, const_cast<float*>(from)), result);
}

} // namespace

/// `stages` receives 5 x H x W x 12 values: the moments before each sweep and after the last.
extern "C" CV_EXPORTS void sweepMoments(const float* moments, const float* links, int width, int height,
                                        float* stages, float* swept)
{
    const int cells = width * height;
    transposeValues(moments, kSums, cells, stages);
    std::vector<Sums> before(std::max(width, height)), after(before.size());
    Sums* values = reinterpret_cast<Sums*>(stages);
    for (int sweep = 0; sweep < kSweepsOfLayer; ++sweep, values += cells, links += cells)
        forEachLine(width, height, sweep, [&](const Line& line) {
            sumFromEnds(line, values, links, before.data(), after.data());
            for (int i = 0; i < line.length; ++i)
                values[cells + line[i]] = before[i] + after[i] - values[line[i]];
        });
    transposeValues(values->val, cells, kSums, swept);
}

/// A sweep is symmetric, so the gradient of its moments is the sweep of its result's gradient.
extern "C" CV_EXPORTS void sweepGradients(const float* stages, const float* links, int width, int height,
                                          const float* ofSwept, float* ofMoments, float* ofLinks)
{
    const ptrdiff_t cells = static_cast<ptrdiff_t>(width) * height;
    std::vector<Sums> gradients(cells), before(std::max(width, height)), after(before.size()),
        gradientBefore(before.size()), gradientAfter(before.size());
    transposeValues(ofSwept, kSums, width * height, gradients[0].val);
    for (int sweep = kSweepsOfLayer - 1; sweep >= 0; --sweep)
        forEachLine(width, height, sweep, [&](const Line& line) {
            sumFromEnds(line, reinterpret_cast<const Sums*>(stages) + sweep * cells, links + sweep * cells,
                        before.data(), after.data());
            sumFromEnds(line, gradients.data(), links + sweep * cells, gradientBefore.data(),
                        gradientAfter.data());
            for (int i = 0; i < line.length; ++i)
            {
                gradients[line[i]] = gradientBefore[i] + gradientAfter[i] - gradients[line[i]];
                ofLinks[sweep * cells + line[i]] =
                    i + 1 < line.length
                        ? before[i].dot(gradientAfter[i + 1]) + gradientBefore[i].dot(after[i + 1])
                        : 0;
            }
        });
    transposeValues(gradients[0].val, width * height, kSums, ofMoments);
}
