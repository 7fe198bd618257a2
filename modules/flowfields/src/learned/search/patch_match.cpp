// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "patch_match.hpp"

#include "../../common/border.hpp"
#include "../../common/hash.hpp"
#include "../../common/parallel.hpp"

#include "cell_matcher.hpp"

namespace cv::flowfields {
namespace {

/// Matches spread within bands of so many rows of cells, which threads search side by side. Every second pass
/// moves the bands by half their height.
constexpr int kSearchBand = 16;
/// The furthest that a cell looks to the side for a candidate.
constexpr int kLongestJump = 4;

/// Rows of random steps. A row of cells reads them from a random place on.
class RandomSteps
{
public:
    RandomSteps(int count, uint32_t seed) : steps({count + kPlaces, 1}, 4)
    {
        constexpr int kDirections[8][2] = {{1, 0}, {-1, 0},  {0, 1},  {0, -1},
                                           {1, 1}, {-1, -1}, {1, -1}, {-1, 1}};
        for (int i = 0; i < count + kPlaces; ++i)
        {
            const uint32_t randomBits = hashCombine(seed, i);
            for (int axis = 0; axis < 2; ++axis)
            {
                steps.row(0, axis)[i] = kDirections[randomBits % 8][axis];
                steps.row(0, 2 + axis)[i] =
                    kDirections[randomBits / 8 % 8][axis] * (randomBits / 64 % 4 == 0 ? 2 : 1);
            }
        }
    }

    /// Each flow moves by one pixel, or if `isWide` sometimes by two.
    CandidateRow around(const int* u, const int* v, bool isWide, uint32_t randomBits) const
    {
        const uint32_t place = randomBits % (kPlaces / 2);
        return {u, v, steps.row(0, 2 * isWide) + place, steps.row(0, 2 * isWide + 1) + place};
    }

private:
    static constexpr int kPlaces = 128;
    PlaneStack<int> steps;
};

/// The flow from the second frame to the first, where a cell's flow leads. NaN elsewhere.
CellPlanes reversedGuess(const CellPlanes& guess, const BufferPool& pool)
{
    const Size cells = guess.size();
    const PlaneStack<int> landings = landingsOf(guess, pool);
    PlaneStack<int> sources(cells, 1, pool);
    int* origin = sources.row(0);
    std::fill_n(origin, cells.height * sources.rowStride(), -1);
    for (int y = 0; y < cells.height; ++y)
    {
        const int *landing = landings.row(y), *stays = landings.row(y, 1),
                  start = static_cast<int>(y * guess.rowStride());
        for (int x = 0; x < cells.width; ++x)
            if (stays[x])
                origin[landing[x]] = start + x;
    }
    CellPlanes reversed(cells, 2, pool);
    parallelForRows(cells, 2, [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
            for (const int plane : {kFlowU, kFlowV})
                std::transform(
                    sources.row(y), sources.row(y) + cells.width, reversed.row(y, plane),
                    [flows = guess.row(0, plane)](int source) { return source < 0 ? NAN : -flows[source]; });
    });
    return reversed;
}

/// The search in one direction.
class OneWaySearch
{
public:
    OneWaySearch(const CompactDescriptors& own, const CompactDescriptors& other, CellPlanes coarser_,
                 std::vector<CellPlanes> guesses_, bool isFinest_, uint32_t seed_, const BufferPool& pool)
        : matcher(own, other), width(matcher.cells.width), coarser(std::move(coarser_)),
          guesses(std::move(guesses_)), isFinest(isFinest_), seed(seed_), steps(width, seed),
          best(matcher.cells, 3, pool), field(matcher.cells, kFieldPlanes, pool)
    {
    }

    void searchBand(Range rows, int pass, int passes) const
    {
        const PlaneStack<int> scratch({width + 1, 1}, 2 * CompactDescriptors::kBucketSize + 3);
        for (int y = rows.start; y < rows.end; ++y)
        {
            if (pass == 0)
                start(y, scratch);
            // The near matches come first, so that a far look-alike has to beat them.
            else if (pass == 1 && !isFinest)
                tryLookAlikes(y, scratch, bestRowOf(best, y));
            visit(y, y > rows.start ? bestRowOf(best, y - 1) : copyOfRow(y, scratch), 2 * pass);
        }
        for (int y = rows.end - 2; y >= rows.start; --y)
            visit(y, bestRowOf(best, y + 1), 2 * pass + 1);
        for (int y = rows.start; y < rows.end && pass == passes - 1; ++y)
            finish(y, scratch);
    }

    const CellPlanes& result() const { return field; }

private:
    void start(int y, const PlaneStack<int>& scratch) const
    {
        const BestRow row = bestRowOf(best, y);
        matcher.forget(row);
        for (const CellPlanes& guess : guesses)
        {
            for (const int plane : {kFlowU, kFlowV})
                roundFlows(guess.row(y, plane), 1, width, scratch.row(0, plane));
            matcher.tryCandidates(y, {matcher.candidate(scratch.row(0, 0), scratch.row(0, 1))}, row);
        }
        matcher.tryCandidates(y, {matcher.noMotion()}, row);
        if (!coarser.empty())
            tryParents(y, scratch);
        if (isFinest && y % 2 == 0)
            tryClearLookAlikes(y, scratch);
    }

    void tryParents(int y, const PlaneStack<int>& scratch) const
    {
        const Size parents = coarser.size();
        int* rounded = scratch.row(0, 4);
        for (int i = 0; i < 4; ++i)
        {
            const int parentRow = std::clamp((y + (i < 2 ? -1 : 1)) / 2, 0, parents.height - 1);
            roundFlows(coarser.row(parentRow, i % 2), 2, parents.width, rounded);
            int* doubled = scratch.row(0, i);
            for (int x = 0, count = parents.width; x < count; ++x)
                doubled[2 * x] = doubled[2 * x + 1] = rounded[x];
            replicateEnds(doubled, width, 1);
        }
        const auto parent = [&](int plane, int side) {
            return matcher.candidate(scratch.row(0, plane) + side, scratch.row(0, plane + 1) + side);
        };
        matcher.tryCandidates(y, {parent(0, -1), parent(0, 1), parent(2, -1), parent(2, 1)},
                              bestRowOf(best, y));
    }

    void tryLookAlikes(int y, const PlaneStack<int>& scratch, const BestRow& row) const
    {
        const int bits = matcher.other.columnBits(), count = width;
        const ptrdiff_t plane = scratch.planeStride();
        const int* buckets = matcher.own.bucketsOfCells(y);
        int* out = scratch.row(0);
        // The table is read all over, so this loop does nothing else.
        for (int x = 0; x < count; ++x)
            for (int i = 0; i < CompactDescriptors::kBucketSize; ++i)
                out[2 * i * plane + x] = matcher.other.pixelsIn(buckets[x])[i];
        for (int i = 0; i < CompactDescriptors::kBucketSize; ++i)
        {
            int *u = out + 2 * i * plane, *v = u + plane;
            FLOWFIELDS_ROWS_DO_NOT_OVERLAP
            for (int x = 0; x < count; ++x)
            {
                v[x] = (u[x] >> bits) - 2 * y;
                u[x] = (u[x] & ((1 << bits) - 1)) - 2 * x;
            }
        }
        const auto place = [&](int i) {
            return matcher.candidate(scratch.row(0, 2 * i), scratch.row(0, 2 * i + 1));
        };
        matcher.tryCandidates(y, {place(0), place(1), place(2), place(3)}, row);
    }

    /// Takes a look-alike only if it halves the cost. This is for the finest level, where noise is strongest
    /// and a patch of it resembles many others.
    void tryClearLookAlikes(int y, const PlaneStack<int>& scratch) const
    {
        const BestRow row = bestRowOf(best, y),
                      found = bestRowOf(scratch, 0, 2 * CompactDescriptors::kBucketSize);
        matcher.forget(found);
        tryLookAlikes(y, scratch, found);
        for (int x = 0; x < width; ++x)
            if (2 * found.cost[x] < row.cost[x] && found.cost[x] + kFarMargin < row.cost[x])
            {
                row.u[x] = found.u[x];
                row.v[x] = found.v[x];
                row.cost[x] = found.cost[x];
            }
    }

    /// The first row of a band has no row before it, and takes its own neighbours' flows.
    BestRow copyOfRow(int y, const PlaneStack<int>& scratch) const
    {
        for (const int plane : {kFlowU, kFlowV})
            std::copy_n(best.row(y, plane), width, scratch.row(0, plane));
        return bestRowOf(scratch, 0);
    }

    void visit(int y, const BestRow& before, int round) const
    {
        replicateEnds(before.u, width, kLongestJump);
        replicateEnds(before.v, width, kLongestJump);
        const uint32_t randomBits = hashCombine(hashCombine(seed, round), y);
        const int side = y % 2 ? 1 : -1, jump = side * std::max(1, kLongestJump >> randomBits % 4);
        const BestRow row = bestRowOf(best, y);
        matcher.tryCandidates(y,
                              {matcher.candidate(before.u - side, before.v - side),
                               matcher.candidate(before.u + jump, before.v + jump),
                               steps.around(before.u, before.v, false, randomBits >> 8),
                               steps.around(row.u, row.v, true, randomBits >> 16)},
                              row);
    }

    /// Takes a last step of one pixel, and finds the fraction from the costs on both sides.
    void finish(int y, const PlaneStack<int>& scratch) const
    {
        const BestRow row = bestRowOf(best, y), before = bestRowOf(scratch, 0),
                      after = bestRowOf(scratch, 0, 3);
        const auto moved = [&](Point step) { return matcher.candidate(row.u, row.v, step); };
        matcher.tryCandidates(y, {moved({1, 0}), moved({-1, 0}), moved({0, 1}), moved({0, -1})}, row);
        for (int axis = 0; axis < 2; ++axis)
        {
            const Point step(1 - axis, axis);
            matcher.measure(y, moved(-step), before);
            matcher.measure(y, moved(step), after);
            addFractions(axis ? row.v : row.u, before.cost, row.cost, after.cost, width,
                         field.row(y, kFlowU + axis), field.row(y, kRiseAlongX + axis));
        }
        std::copy_n(row.cost, width, field.row(y, kMatchCost));
    }

    /// Adds the fraction at which a parabola through the squared costs is lowest. The fraction is limited to
    /// the shift that could explain the cost at the whole pixel, so an exact match stays exact.
    static void addFractions(const int* whole, const int* before, const int* centre, const int* after,
                             int count, float* __restrict flows, float* __restrict rises)
    {
        for (int x = 0; x < count; ++x)
        {
            const auto a = static_cast<float>(before[x]), b = static_cast<float>(centre[x]),
                       c = static_cast<float>(after[x]);
            const float lowest = (a * a - c * c) / std::max(2 * (a * a + c * c) - 4 * b * b, 1.f);
            const float limit = b / (b + std::min(a, c) + 1);
            flows[x] = static_cast<float>(whole[x]) + std::min(std::max(lowest, -limit), limit);
            rises[x] = 0.5f * (a + c) - b;
        }
    }

    const CellMatcher matcher;
    const int width;
    const CellPlanes coarser;
    const std::vector<CellPlanes> guesses;
    const bool isFinest;
    const uint32_t seed;
    const RandomSteps steps;
    const PlaneStack<int> best;
    const CellPlanes field;
};

} // namespace

FieldPair searchLevel(const CompactDescriptors& first, const CompactDescriptors& second,
                      const FieldPair& coarser, const std::vector<CellPlanes>& guesses,
                      const PatchMatchOptions& options, const BufferPool& pool)
{
    CV_INSTRUMENT_REGION();
    std::vector<CellPlanes> reversed;
    reversed.reserve(guesses.size());
    for (const CellPlanes& guess : guesses)
        reversed.push_back(reversedGuess(guess, pool));
    const uint32_t seed = hashCombine(options.randomSeed, first.size().area());
    const OneWaySearch directions[] = {
        {first, second, coarser.forward, guesses, options.isFinest, seed, pool},
        {second, first, coarser.backward, reversed, options.isFinest, seed + 1, pool}};
    const int rows = directions[0].result().size().height;
    for (int pass = 0; pass < options.passes; ++pass)
    {
        const int shift = pass % 2 * kSearchBand / 2, bands = divUp(rows + shift, kSearchBand);
        parallelFor(2 * bands, [&](int task) {
            const int top = task % bands * kSearchBand - shift;
            withWideVectors([&] {
                directions[task / bands].searchBand(Range(top, top + kSearchBand) & Range(0, rows), pass,
                                                    options.passes);
            });
        });
    }
    return {directions[0].result(), directions[1].result()};
}

PlaneStack<int> landingsOf(const CellPlanes& flow, const BufferPool& pool)
{
    const Size cells = flow.size();
    PlaneStack<int> landings(cells, 2, pool);
    parallelForRows(cells, 1, [&](Range rows) {
        // Copies, which the stores below cannot change.
        const auto [width, height] = std::pair(cells.width, cells.height);
        const auto stride = static_cast<int>(landings.planeStride());
        const Point2f end = Point2f(Point(cells * 2)) - Point2f(0.5f, 0.5f);
        for (int y = rows.start; y < rows.end; ++y)
        {
            const float *u = flow.row(y, kFlowU), *v = flow.row(y, kFlowV);
            int *place = landings.row(y), *stays = landings.row(y, 1);
            FLOWFIELDS_ROWS_DO_NOT_OVERLAP
            for (int x = 0; x < width; ++x)
            {
                const float toX = static_cast<float>(2 * x) + u[x], toY = static_cast<float>(2 * y) + v[x];
                place[x] = nearestCell(toY, height) * stride + nearestCell(toX, width);
                stays[x] = (toX > -0.5f) & (toX < end.x) & (toY > -0.5f) & (toY < end.y);
            }
        }
    });
    return landings;
}

Field asField(const CellPlanes& field, Size frameSize)
{
    Mat1i errors;
    planeAsMatrix(field, kMatchCost).convertTo(errors, CV_32S);
    // Flows are rounded to 1/64 of a pixel. A position plus its flow is then exact in a float, as it is with
    // the paper's search.
    constexpr double kSteps = 64;
    Mat steps, flow;
    interleaved(field).convertTo(steps, CV_32S, kSteps);
    steps.convertTo(flow, CV_32F, 1 / kSteps);
    return {frameSize, 2, flow, errors};
}

} // namespace cv::flowfields
