// The files of each pair of frames of a source, in constant memory. A pair is known by its first frame.
#pragma once

#include "flowfields_io/frames/catalogue.hpp"
#include "flowfields_io/settings/settings.hpp"
#include "sequence_options.hpp"

#include <functional>

namespace tools {

/// The pairs that the options choose, within each series. Throws if there is none, or if the mask or the
/// channel is bad.
std::vector<int> pairsOf(const Catalogue& source, const SequenceOptions& options, double maxMegapixels);

struct SequenceReport
{
    /// Why some pairs are missing.
    std::vector<std::string> problems;
    /// The frames of a video that are damaged, lost, or depend on one that is.
    std::vector<int> damagedFrames;
    /// The pairs whose frames look unrelated. Their flow is written all the same.
    std::vector<int> cuts;
    /// The pairs whose second frame repeats the first.
    std::vector<int> repeats;
    /// The frames that show almost nothing of the reference.
    std::vector<int> lostFrames;
};

/// Called after each pair with the pairs dealt with so far, and those among them that had to be computed.
using ProgressCallback = std::function<void(int done, int computed)>;

/// Computes those of the pairs that are missing, several at once, into claimed folders. A bad frame costs
/// only its own pairs, and a failed write ends the run.
SequenceReport computePairs(const Catalogue& source, const SequenceOptions& options,
                            const std::vector<int>& pairs, const FlowFields& algorithm,
                            const ProgressCallback& progress = {});

} // namespace tools
