// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "selector.hpp"

#include "../common/parallel.hpp"
#include "../learned/network/layer_reader.hpp"

namespace cv::flowfields {

Selector::Selector(std::string_view file)
{
    constexpr int kFine = 24, kCoarse = 16,
                  kCues = countOfNames(kHistoryCueNames) + 2 * countOfNames(kCandidateCueNames) +
                          countOfNames(kComparisonCueNames);
    const std::string lines = header();
    if (file.substr(0, lines.size()) != lines)
        CV_Error(Error::StsParseError, "the weights of the selector must begin with these lines:\n" + lines);
    LayerReader reader(file.substr(lines.size()));
    fine = reader.rectified(kCues, kFine, 1);
    middle = reader.rectified(kFine, kCoarse, 3);
    wide = reader.rectified(kCoarse, kCoarse, 3);
    liftWide = reader.linear(kCoarse, kCoarse);
    liftMiddle = reader.linear(kCoarse, kFine);
    mix = reader.rectified(kFine, kFine, 1);
    scores = reader.linear(kFine, kOutputGroup);
    if (!reader.isAtEnd())
        CV_Error(Error::StsParseError, "the weights go on after their last layer");
}

std::string Selector::header()
{
    return "flowfields-selector 1\nhistory " + std::string(kHistoryCueNames) + "\ncandidate " +
           std::string(kCandidateCueNames) + "\ncomparison " + std::string(kComparisonCueNames) + "\n";
}

const Selector& Selector::builtIn()
{
    static const uchar kBytes[] = {
#include "flowfields_selector.inc"
    };
    static const Selector selector({reinterpret_cast<const char*>(kBytes), sizeof(kBytes)});
    return selector;
}

Activations Selector::scoresOf(const std::vector<Activations>& cues, const BufferPool& pool) const
{
    LayerQueue queue(pool);
    const Activations ofPixels = queue.convolved(fine, cues),
                      ofCells = queue.convolved(middle, {queue.maxPooled(ofPixels)}),
                      ofBlocks = queue.convolved(wide, {queue.maxPooled(ofCells)});
    queue.addCoarser(queue.convolved(liftWide, {ofBlocks}), ofCells);
    queue.addCoarser(queue.convolved(liftMiddle, {ofCells}), ofPixels);
    Activations result = queue.convolved(scores, {queue.convolved(mix, {ofPixels})});
    queue.finish();
    return result;
}

void Selector::decide(ScoredCandidate& held, const ScoredCandidate& other, const Activations& history,
                      const Mat1f& company, const BufferPool& pool) const
{
    // Positions that are closer than the first are two measurements of one. The second is a jump.
    constexpr float kAgreement = 2, kJump = 3;
    const std::vector<Activations> cues = {history, held.cues, other.cues, comparisonCues(held, other, pool)};
    if (observer)
        observer(cues, held.positions.flow, other.positions.flow);
    const Activations found = scoresOf(cues, pool);
    const Size size = found.size();
    Positions chosen{pool.take<Vec2f>(size), pool.take<float>(size), pool.take<float>(size)};
    OddsKernel* decode = fastest(decodeOddsVersions());
    parallelForRows(size, 6, [&, width = size.width](Range rows) {
        const PlaneStack<float> values({width, 1}, 6);
        float* weight = values.row(0, 4);
        const auto mixRows = [&](const float* a, const float* b, float* out) {
            FLOWFIELDS_ROWS_DO_NOT_OVERLAP
            for (int x = 0; x < width; ++x)
                out[x] = a[x] + weight[x] * (b[x] - a[x]);
        };
        for (int y = rows.start; y < rows.end; ++y)
        {
            for (int pair = 0; pair < 3; ++pair)
                decode(found.row(y, pair), pair != 1, width, values.row(0, 2 * pair),
                       values.row(0, 2 * pair + 1));
            const Vec2f *own = held.positions.flow[y], *others = other.positions.flow[y];
            const float *probability = values.row(0, 1), *ofCells = company[y / 2];
            const auto isLikely = [&](int x) {
                return probability[x] > std::min(1.55f * ofCells[x / 2] * ofCells[x / 2], 0.7f);
            };
            for (int x = 0; x < width; ++x)
            {
                const Vec2f apart = others[x] - own[x];
                if (const float square = apart.dot(apart); square >= kAgreement * kAgreement)
                    weight[x] =
                        static_cast<float>(weight[x] > 0.5f && (square < kJump * kJump || isLikely(x)));
                chosen.flow(y, x) = own[x] + apart * weight[x];
            }
            mixRows(values.row(0, 0), values.row(0, 1), chosen.probability[y]);
            mixRows(values.row(0, 2), values.row(0, 3), chosen.error[y]);
            for (int plane = 0; plane < 3; ++plane)
                mixRows(held.seen.row(y, plane), other.seen.row(y, plane), held.seen.row(y, plane));
            for (int plane = 0; plane < held.cues.planes(); ++plane)
            {
                int* kept = held.cues.row(y, plane);
                const int* taken = other.cues.row(y, plane);
                FLOWFIELDS_ROWS_DO_NOT_OVERLAP
                for (int x = 0; x < width; ++x)
                    kept[x] ^= (kept[x] ^ taken[x]) & -static_cast<int>(weight[x] > 0.5f);
            }
        }
    });
    held.positions = chosen;
}

} // namespace cv::flowfields
