#include "offers.hpp"

#include <array>

namespace cv::flowfields
{

void acceptBetter(const Offer* offers, int count, Size frameSize, const MatchingCost& cost, int time)
{
    constexpr int kBatch = 64, kMargin = kTargetMargin * kSubpixels;
    const int spanX = (frameSize.width - 1) * kSubpixels + 2 * kMargin;
    const int spanY = (frameSize.height - 1) * kSubpixels + 2 * kMargin;
    const auto withinMargin = [](int target, int span) {
        return static_cast<unsigned>(target + kMargin) <= static_cast<unsigned>(span) ? target
               : target < 0                                                           ? -kMargin
                                                                                      : span - kMargin;
    };
    std::array<Candidate, kBatch> candidates;
    std::array<int, kBatch> errors;
    for (; count > 0; count -= kBatch, offers += kBatch)
    {
        const int size = std::min(count, kBatch);
        for (int i = 0; i < size; ++i)
        {
            const Offer& offer = offers[i];
            candidates[i] = {offer.x, offer.y, withinMargin(offer.x * kSubpixels + offer.flow.u, spanX),
                             withinMargin(offer.y * kSubpixels + offer.flow.v, spanY)};
        }
        cost(candidates.data(), size, errors.data());
        // Losers are written too, to a dummy, since a branch on the comparison cannot be predicted.
        Cell dummy;
        std::array<Cell*, 2> destinations = {&dummy, nullptr};
        for (int i = 0; i < size; ++i)
        {
            const Candidate& c = candidates[i];
            destinations[1] = offers[i].cell;
            *destinations[errors[i] < offers[i].cell->error] = {
                {c.targetX - c.x * kSubpixels, c.targetY - c.y * kSubpixels}, errors[i], time};
        }
    }
}

} // namespace cv::flowfields
