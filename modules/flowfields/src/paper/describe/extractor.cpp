// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "extractor.hpp"

#include "../../common/field.hpp"
#include "scale_space.hpp"

namespace cv::flowfields {
namespace {

/// Extractors such as ORB and BRIEF drop keypoints near the border, so they get a wider frame.
constexpr int kBorder = 48;
/// Bounds the memory of floating-point descriptors.
constexpr int kKeypointsPerCall = 1 << 16;

Mat withMargin(const Mat& frame)
{
    Mat padded;
    copyMakeBorder(frame, padded, kBorder, kBorder, kBorder, kBorder, BORDER_REPLICATE | BORDER_ISOLATED);
    return padded;
}

Mat unpackBits(const Mat1b& packed)
{
    Mat1b bits(packed.rows, packed.cols * 8);
    for (int row = 0; row < bits.rows; ++row)
        for (int bit = 0; bit < bits.cols; ++bit)
            bits(row, bit) = (packed(row, bit / 8) >> (bit % 8)) & 1 ? 255 : 0;
    return std::move(bits);
}

} // namespace

DenseExtractor::DenseExtractor(Ptr<Feature2D> extractor_, float keypointSize_, const Mat& first,
                               const Mat& second)
    : extractor(std::move(extractor_)), keypointSize(keypointSize_)
{
    const int step = std::max(1, cvRound(std::sqrt(static_cast<double>(first.total()) / 2000)));
    const Size grid = gridSize(first.size(), step);
    Mat sample;
    for (const Mat& frame : {first, second})
    {
        std::vector<KeyPoint> keypoints = gridKeypoints(Range(0, grid.height), grid.width, step);
        sample.push_back(compute(withMargin(frame), keypoints));
    }
    if (sample.depth() == CV_8U)
        return;
    double low = 0, high = 0;
    minMaxLoc(sample, &low, &high);
    scale = high > low ? 255 / (high - low) : 1;
    offset = -low * scale;
}

Mat DenseExtractor::describe(const Mat& frame, int step) const
{
    const Mat padded = withMargin(frame);
    const Size grid = gridSize(frame.size(), step);
    const int rowsPerCall = std::max(1, kKeypointsPerCall / grid.width);
    Mat map;
    for (int top = 0; top < grid.height; top += rowsPerCall)
    {
        const Range rows(top, std::min(grid.height, top + rowsPerCall));
        std::vector<KeyPoint> keypoints = gridKeypoints(rows, grid.width, step);
        const Mat bytes = toBytes(compute(padded, keypoints));
        if (bytes.cols > kLongestDescriptor)
            CV_Error_(Error::StsBadArg,
                      ("the descriptor extractor gives %d values a keypoint: use one with at "
                       "most %d values or bits",
                       bytes.cols, kLongestDescriptor));
        if (map.empty())
            map = newDescriptors(grid, bytes.cols);
        // An extractor may reorder keypoints, and those that it drops keep a descriptor of zeros.
        for (int i = 0; i < bytes.rows; ++i)
        {
            const Point cell = (keypoints[i].pt - Point2f(kBorder, kBorder)) / step;
            if (Rect(Point(), grid).contains(cell) && bytes.cols <= static_cast<int>(map.elemSize()))
                std::copy_n(bytes.ptr(i), bytes.cols, map.ptr(cell.y, cell.x));
        }
    }
    return map;
}

Mat DenseExtractor::compute(const Mat& padded, std::vector<KeyPoint>& keypoints) const
{
    Mat descriptors;
    extractor->compute(padded, keypoints, descriptors);
    if (descriptors.empty() || descriptors.channels() != 1 ||
        descriptors.rows != static_cast<int>(keypoints.size()))
        CV_Error_(
            Error::StsBadArg,
            ("the descriptor extractor gave %d descriptors for %d keypoints of size %g: it must describe "
             "given keypoints, one row each; try another keypoint size",
             descriptors.rows, static_cast<int>(keypoints.size()), keypointSize));
    return descriptors;
}

Mat DenseExtractor::toBytes(const Mat& descriptors) const
{
    const int norm = extractor->defaultNorm();
    if (descriptors.depth() == CV_8U && (norm == NORM_HAMMING || norm == NORM_HAMMING2))
        return unpackBits(descriptors);
    Mat bytes;
    descriptors.convertTo(bytes, CV_8U, scale, offset);
    return bytes;
}

std::vector<KeyPoint> DenseExtractor::gridKeypoints(Range rows, int columns, int step) const
{
    std::vector<KeyPoint> keypoints;
    keypoints.reserve(static_cast<size_t>(rows.size()) * columns);
    // KAZE and AKAZE read their scale from class_id, which must not be negative.
    for (int y = rows.start; y < rows.end; ++y)
        for (int x = 0; x < columns; ++x)
            keypoints.emplace_back(Point(x * step + kBorder, y * step + kBorder), keypointSize, 0.f, 0.f, 0,
                                   0);
    return keypoints;
}

} // namespace cv::flowfields
