// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "regions.hpp"

#include "../../common/parallel.hpp"

namespace cv::flowfields {
namespace {

/// Grows regions from the samples beside a rejected one, and stops as soon as a region is large enough.
class RegionSearch
{
public:
    RegionSearch(const Field& field, const Mat1b& valid_, const RegionFilterOptions& options, Range rows)
        : flow(field.flow), valid(valid_), maxStepSquared(options.maxFlowStep * options.maxFlowStep),
          minSamples(divUp(options.minRegionSize, field.step * field.step)), dropAll(options.dropAll),
          // A search ends within this many rows of where it starts.
          top(std::max(0, rows.start - minSamples)),
          visitOf(std::min(flow.rows, rows.end + minSamples) - top, flow.cols, uchar(kUnseen))
    {
    }

    /// Appends the region around a valid sample to `dropped` if the sample touches a rejected one and the
    /// region is small.
    void examine(Point start, std::vector<Point>& dropped)
    {
        if (visit(start) != kUnseen)
            return;
        bool touchesRejected = dropAll;
        forNeighbours(start, [&](Point other) { touchesRejected |= !valid(other) && joins(start, other); });
        if (!touchesRejected)
            return;

        region.assign(1, start);
        visit(start) = kSeen;
        bool isLarge = minSamples <= 1;
        for (size_t next = 0; next < region.size() && !isLarge; ++next)
        {
            const Point sample = region[next];
            forNeighbours(sample, [&](Point other) {
                if (!valid(other) || visit(other) == kSeen || !joins(sample, other))
                    return;
                isLarge |= visit(other) == kLarge;
                visit(other) = kSeen;
                region.push_back(other);
            });
            isLarge |= static_cast<int>(region.size()) >= minSamples;
        }
        for (const Point sample : region)
            if (isLarge)
                visit(sample) = kLarge;
            else
                dropped.push_back(sample);
    }

private:
    static constexpr uchar kUnseen = 0, kSeen = 1, kLarge = 2;

    uchar& visit(Point sample) { return visitOf(sample.y - top, sample.x); }

    bool joins(Point a, Point b) const
    {
        const Vec2f difference = flow(a) - flow(b);
        return difference.dot(difference) < maxStepSquared;
    }

    template <typename Body>
    void forNeighbours(Point sample, const Body& body) const
    {
        if (sample.x > 0)
            body(Point(sample.x - 1, sample.y));
        if (sample.x + 1 < flow.cols)
            body(Point(sample.x + 1, sample.y));
        if (sample.y > 0)
            body(Point(sample.x, sample.y - 1));
        if (sample.y + 1 < flow.rows)
            body(Point(sample.x, sample.y + 1));
    }

    const Mat2f& flow;
    const Mat1b& valid;
    const float maxStepSquared;
    const int minSamples;
    const bool dropAll;
    const int top;
    Mat1b visitOf;
    std::vector<Point> region;
};

} // namespace

void removeSmallRegions(const Field& field, const RegionFilterOptions& options, Mat1b& valid)
{
    const int bandHeight = heightOfBands(valid.rows, 8, 32);
    std::vector<std::vector<Point>> droppedOfBand(divUp(valid.rows, bandHeight));
    parallelForBands(valid.rows, bandHeight, [&](Range rows) {
        RegionSearch search(field, valid, options, rows);
        for (int y = rows.start; y < rows.end; ++y)
            for (int x = 0; x < valid.cols; ++x)
                if (valid(y, x))
                    search.examine({x, y}, droppedOfBand[rows.start / bandHeight]);
    });
    for (const std::vector<Point>& dropped : droppedOfBand)
        for (const Point sample : dropped)
            valid(sample) = 0;
}

} // namespace cv::flowfields
