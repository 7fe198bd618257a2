// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "dense_sift.hpp"

#include "../../common/buffers.hpp"
#include "../../common/field.hpp"
#include "../../common/parallel.hpp"

#include <opencv2/core/hal/hal.hpp>
#include <opencv2/imgproc.hpp>

#include <array>

namespace cv::flowfields {
namespace {

/// The filters of the four cells along one axis.
class CellFilters
{
public:
    explicit CellFilters(float keypointSize)
    {
        const float cellWidth = 1.5f * keypointSize;
        reach = cvCeil(2.5f * cellWidth);
        for (int cell = 0; cell < kSiftCells; ++cell)
        {
            std::vector<float>& taps = weights[cell];
            for (int offset = -reach; offset <= reach; ++offset)
            {
                const float position = static_cast<float>(offset) / cellWidth;
                const float triangle = 1.f - std::abs(position + 1.5f - static_cast<float>(cell));
                if (triangle <= 0.f)
                    continue;
                if (taps.empty())
                    filters[cell].first = offset;
                taps.push_back(triangle * std::exp(-position * position / 8.f));
            }
            filters[cell].length = static_cast<int>(taps.size());
            filters[cell].weights = taps.data();
        }
    }
    CellFilters(const CellFilters&) = delete;
    CellFilters& operator=(const CellFilters&) = delete;

    /// No weight lies further from the described pixel.
    int reach = 0;
    std::array<SiftCellFilter, kSiftCells> filters{};

private:
    std::array<std::vector<float>, kSiftCells> weights;
};

/// Shares the gradient magnitude of each pixel of a row between its two nearest orientations.
/// Like cv::SIFT, it sees no gradient in the outermost pixels.
void orientationHistograms(const Mat1f& image, int y, Mat1f& scratch, float* histograms)
{
    const int inner = image.cols - 2;
    std::fill_n(histograms, static_cast<size_t>(image.cols) * kSiftOrientations, 0.f);
    if (y < 1 || y >= image.rows - 1 || inner < 1)
        return;
    float *dx = scratch[0], *dy = scratch[1], *degrees = scratch[2], *magnitude = scratch[3];
    const float *above = image[y - 1], *row = image[y], *below = image[y + 1];
    for (int x = 0; x < inner; ++x)
    {
        dx[x] = row[x + 2] - row[x];
        dy[x] = above[x + 1] - below[x + 1];
    }
    hal::fastAtan32f(dy, dx, degrees, inner, true);
    hal::magnitude32f(dx, dy, magnitude, inner);
    for (int x = 0; x < inner; ++x)
    {
        histograms += kSiftOrientations;
        const float position = degrees[x] * (kSiftOrientations / 360.f);
        const int bin = static_cast<int>(position);
        const float upper = magnitude[x] * (position - static_cast<float>(bin));
        histograms[bin & (kSiftOrientations - 1)] = magnitude[x] - upper;
        histograms[(bin + 1) & (kSiftOrientations - 1)] = upper;
    }
}

} // namespace

Mat denseSift(const Mat1b& grey, float keypointSize, int step)
{
    // cv::SIFT takes the camera to have blurred by 0.5 already.
    Mat1f image;
    grey.convertTo(image, CV_32F);
    GaussianBlur(image, image, Size(), std::sqrt(kSiftSigma * kSiftSigma - 0.25f));

    const CellFilters cells(keypointSize);
    const int reach = cells.reach, window = 2 * reach + 1;
    const Size grid = gridSize(grey.size(), step);
    SiftRowKernel* filterRow = fastest(siftRowVersions());
    SiftColumnKernel* filterColumn = fastest(siftColumnVersions());

    Mat descriptors = largeBuffer(grid, CV_8UC(kSiftLength));
    parallelForBands(grid.height, divUp(4 * window, step), [&](Range band) {
        Mat1f scratch(4, image.cols), padded(image.cols + 2 * reach, kSiftOrientations, 0.f);
        Mat1f ring(window, grid.width * kSiftRowLength);
        std::vector<const float*> rows(window);
        int next = band.start * step - reach;
        for (int y = band.start; y < band.end; ++y)
        {
            for (; next <= y * step + reach; ++next)
            {
                orientationHistograms(image, next, scratch, padded[reach]);
                filterRow(padded[reach], cells.filters.data(), grid.width, step,
                          ring[(next + reach) % window]);
            }
            for (int i = 0; i < window; ++i)
                rows[i] = ring[(y * step + i) % window];
            filterColumn(&rows[reach], cells.filters.data(), grid.width, descriptors.ptr(y));
        }
    });
    return descriptors;
}

} // namespace cv::flowfields
