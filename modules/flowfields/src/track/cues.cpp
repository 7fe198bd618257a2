// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "cues.hpp"

#include "../common/pixel_maps.hpp"

namespace cv::flowfields {
namespace {

/// Measures cues row by row. `measure(y, put)` calls `put(gain, valueAt)` for each in the order of their
/// names.
template <typename Measure>
Activations measuredCues(std::string_view names, Size size, const BufferPool& pool, const Measure& measure)
{
    Activations cues(size, countOfNames(names) / 2, pool);
    CueKernel* encode = fastest(encodeCuesVersions());
    parallelForRows(size, cues.planes(), [&](Range rows) {
        const PlaneStack<float> values({size.width, 1}, 2);
        for (int y = rows.start; y < rows.end; ++y)
        {
            int count = 0;
            float gains[2] = {};
            measure(y, [&, width = size.width](float gain, const auto& valueAt) {
                float* row = values.row(0, count % 2);
                FLOWFIELDS_ROWS_DO_NOT_OVERLAP
                for (int x = 0; x < width; ++x)
                    row[x] = valueAt(x);
                gains[count % 2] = gain;
                if (++count % 2 == 0)
                    encode(values.row(0, 0), gains[0], row, gain, width, cues.row(y, count / 2 - 1));
            });
            CV_Assert(count == 2 * cues.planes());
        }
    });
    return cues;
}

auto oddsAgainst(const float* probability)
{
    return [=](int x) { return (1 - probability[x]) / (probability[x] + 0.005f); };
}

auto valuesOf(const float* row)
{
    return [=](int x) { return row[x]; };
}

auto distancesOf(const Vec2f* a, const Vec2f* b)
{
    return [=](int x) { return std::abs(a[x][0] - b[x][0]) + std::abs(a[x][1] - b[x][1]); };
}

/// One row of colours. Slopes are those of green, towards the left and the top.
class SeenRow
{
public:
    SeenRow(const Colours& colours, int y)
        : blue(colours.row(y, 0)), green(colours.row(y, 1)), red(colours.row(y, 2)),
          above(colours.row(std::max(y - 1, 0), 1))
    {
    }

    auto texture() const
    {
        return [*this](int x) { return std::abs(across(x)) + std::abs(down(x)); };
    }
    auto lightOver(const SeenRow& other) const
    {
        return [*this, other](int x) { return green[x] - other.green[x]; };
    }
    auto chromaFrom(const SeenRow& other) const
    {
        return [*this, other](int x) {
            const float light = green[x] - other.green[x];
            return std::abs(blue[x] - other.blue[x] - light) + std::abs(red[x] - other.red[x] - light);
        };
    }
    auto colourFrom(const SeenRow& other) const
    {
        return [*this, other](int x) {
            return std::abs(blue[x] - other.blue[x]) + std::abs(green[x] - other.green[x]) +
                   std::abs(red[x] - other.red[x]);
        };
    }
    auto slopesFrom(const SeenRow& other) const
    {
        return [*this, other](int x) {
            return std::abs(across(x) - other.across(x)) + std::abs(down(x) - other.down(x));
        };
    }
    /// From -1 to 1: whether the slopes point the same way, whatever their contrast.
    auto agreementWith(const SeenRow& other) const
    {
        return [*this, other](int x) {
            constexpr float kPlain = 20;
            const float a = across(x), b = down(x), c = other.across(x), d = other.down(x);
            return (a * c + b * d) / std::sqrt((a * a + b * b + kPlain) * (c * c + d * d + kPlain));
        };
    }

private:
    float across(int x) const { return green[x] - green[x - 1]; }
    float down(int x) const { return green[x] - above[x]; }

    const float *blue, *green, *red, *above;
};

} // namespace

Activations historyCues(const History& history, const Positions& last, const Expectation& expected,
                        const BufferPool& pool)
{
    const auto visible = static_cast<float>(mean(last.probability)[0]);
    return measuredCues(kHistoryCueNames, last.flow.size(), pool, [&](int y, const auto& put) {
        const SeenRow reference(history.reference, y);
        put(8, oddsAgainst(last.probability[y]));
        put(4, valuesOf(last.error[y]));
        put(1, valuesOf(history.unseenFor[y]));
        put(0.3f, reference.texture());
        put(0.1f, reference.colourFrom({history.lately, y}));
        put(8, [&](int) { return 1 - expected.stepConfidence; });
        put(8, [&](int) { return visible; });
        put(1, [own = history.ownMotion[y]](int x) { return std::abs(own[x][0]) + std::abs(own[x][1]); });
        put(8, oddsAgainst(history.confirmed[y]));
        put(8, [company = expected.company[y / 2]](int x) { return company[x / 2]; });
        put(8, oddsAgainst(expected.chained.confidence[y]));
        put(2, distancesOf(expected.chained.flow[y], expected.withSurface[y]));
    });
}

ScoredCandidate scoredCandidateOf(const TrackCandidate& candidate, const SampledFrame& frame,
                                  const History& history, const Expectation& expected, const BufferPool& pool)
{
    // The selector has not learned from longer steps.
    constexpr float kLongestSpan = 24;
    const Size size = candidate.flow.size();
    const Size2f last(size - Size(1, 1));
    const Colours colours = frame.pulledBack(candidate.flow, pool);
    const auto measure = [&](int y, const auto& put) {
        const SeenRow seen(colours, y), reference(history.reference, y), lately(history.lately, y);
        const Vec2f *flow = candidate.flow[y], *above = candidate.flow[std::max(y - 1, 0)],
                    *below = candidate.flow[std::min(y + 1, size.height - 1)];
        put(8, oddsAgainst(candidate.confidence[y]));
        put(8, oddsAgainst(candidate.start.probability[y]));
        put(4, valuesOf(candidate.start.error[y]));
        put(1, [span = std::clamp(candidate.span, -kLongestSpan, kLongestSpan)](int) { return span; });
        put(1, [=](int x) {
            const float endX = static_cast<float>(x) + flow[x][0], endY = static_cast<float>(y) + flow[x][1];
            return std::min(std::min(std::min(endX, last.width - endX), std::min(endY, last.height - endY)),
                            8.f) +
                   0.5f;
        });
        put(4, distancesOf(above, below));
        put(2, distancesOf(flow, expected.withSurface[y]));
        put(1, distancesOf(flow, expected.withInertia[y]));
        put(0.3f, seen.lightOver(reference));
        put(0.3f, seen.chromaFrom(reference));
        put(0.3f, seen.slopesFrom(reference));
        put(0.2f, seen.colourFrom(lately));
        put(0.3f, seen.slopesFrom(lately));
        put(0.3f, seen.texture());
        put(2, distancesOf(flow, expected.chained.flow[y]));
        // It is negative where positions pile up, as they do in front of something that drags them.
        put(4, [=](int x) {
            return flow[std::min(x + 1, size.width - 1)][0] - flow[std::max(x - 1, 0)][0] + below[x][1] -
                   above[x][1];
        });
        put(4, seen.agreementWith(reference));
        put(8, [&](int x) { return expected.claims.against({x, y}, flow[x]); });
    };
    return {{candidate.flow, candidate.start.probability, candidate.start.error},
            colours,
            measuredCues(kCandidateCueNames, size, pool, measure)};
}

Activations comparisonCues(const ScoredCandidate& held, const ScoredCandidate& other, const BufferPool& pool)
{
    return measuredCues(kComparisonCueNames, held.seen.size(), pool, [&](int y, const auto& put) {
        put(4, distancesOf(held.positions.flow[y], other.positions.flow[y]));
        put(0.2f, SeenRow(held.seen, y).colourFrom({other.seen, y}));
        put(8, oddsAgainst(held.positions.probability[y]));
        put(4, valuesOf(held.positions.error[y]));
    });
}

} // namespace cv::flowfields
