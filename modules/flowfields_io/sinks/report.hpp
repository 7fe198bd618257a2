// What a run has noticed on its way.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace flowfields::io {

struct Report
{
    /// Why some pairs are missing.
    std::vector<std::string> problems;
    /// The frames of a video that are damaged, lost, or depend on one that is. If such frames are kept, they
    /// are those that were used.
    std::vector<int> damagedFrames;
    /// The pairs whose frames look unrelated. Their flow is written all the same.
    std::vector<int> cuts;
    /// The pairs whose second frame repeats the first.
    std::vector<int> repeats;
    /// The frames that show almost nothing of the reference.
    std::vector<int> lostFrames;

    /// What went wrong after the table of tracks was written, such as its view. It may be empty.
    std::string lateProblem = {};

    /// Each list stops growing at some length, since a stream may never end.
    void append(const Report& part)
    {
        constexpr size_t kLongest = 100'000;
        const auto add = [](const auto& more, auto& list) {
            if (list.size() < kLongest)
                list.insert(list.end(), more.begin(), more.end());
        };
        add(part.problems, problems);
        add(part.damagedFrames, damagedFrames);
        add(part.cuts, cuts);
        add(part.repeats, repeats);
        add(part.lostFrames, lostFrames);
    }

    /// Whether no frame is missing from the results.
    bool isWhole(bool keepsDamaged) const
    {
        return problems.empty() && (damagedFrames.empty() || keepsDamaged);
    }

    /// Sorts the lists of frames and pairs, and leaves each once.
    void tidy()
    {
        for (std::vector<int>* list : {&damagedFrames, &cuts, &repeats, &lostFrames})
        {
            std::sort(list->begin(), list->end());
            list->erase(std::unique(list->begin(), list->end()), list->end());
        }
    }
};

} // namespace flowfields::io
