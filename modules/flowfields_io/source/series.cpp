#include "series.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace flowfields::io {
namespace {

/// The letters before a number, without the marks between.
std::string wordBefore(const std::string& text)
{
    const size_t end = text.find_last_not_of(" _-.=") + 1,
                 start = end == 0 ? 0 : text.find_last_not_of("abcdefghijklmnopqrstuvwxyz", end - 1) + 1;
    return text.substr(start, end - start);
}

bool isLabel(const NameParts& name, size_t part)
{
    static const std::set<std::string> kLabels = {
        "b",    "band",  "c",     "cam",  "camera",   "ch",   "chan",  "channel", "clip",
        "eye",  "p",     "plane", "pos",  "position", "s",    "scene", "seq",     "series",
        "site", "slice", "take",  "view", "w",        "well", "xy",    "z"};
    const std::string word = wordBefore(name[part].first);
    // As in 12m30s05.
    const bool isTime = word == "s" && part > 0 && name[part - 1].first == "m";
    return kLabels.count(word) > 0 && !isTime;
}

struct SplitName
{
    /// All texts, and the numbers that are labels.
    NameParts series;
    std::vector<double> counters;
};

SplitName splitName(const NameParts& name, const std::set<size_t>& varying)
{
    SplitName split{name, {}};
    std::vector<size_t> counting;
    std::copy_if(varying.begin(), varying.end(), std::back_inserter(counting),
                 [&](size_t part) { return part < name.size() && !isLabel(name, part); });
    // Where only labels vary, as in z1 and z2, the last of them counts the frames.
    if (counting.empty() && !varying.empty() && *varying.rbegin() < name.size())
        counting.push_back(*varying.rbegin());
    for (const size_t part : counting)
    {
        split.counters.push_back(name[part].second);
        split.series[part].second = 0;
    }
    return split;
}

std::set<size_t> varyingPartsOf(const std::vector<NameParts>& names)
{
    std::set<size_t> varying;
    for (const NameParts& name : names)
        for (size_t part = 0; part < name.size(); ++part)
            if (part >= names[0].size() || name[part].second != names[0][part].second)
                varying.insert(part);
    return varying;
}

} // namespace

std::vector<std::vector<double>> countersOf(const std::vector<NameParts>& names)
{
    const std::set<size_t> varying = varyingPartsOf(names);
    std::vector<std::vector<double>> counters(names.size());
    std::transform(names.begin(), names.end(), counters.begin(),
                   [&](const NameParts& name) { return splitName(name, varying).counters; });
    return counters;
}

std::vector<int> seriesOf(const std::vector<NameParts>& names)
{
    const std::set<size_t> varying = varyingPartsOf(names);
    std::map<NameParts, int> numbers;
    std::vector<int> series, sizes(names.size());
    for (const NameParts& name : names)
    {
        series.push_back(
            numbers.emplace(splitName(name, varying).series, static_cast<int>(numbers.size())).first->second);
        ++sizes[series.back()];
    }
    std::set<std::vector<double>> counted;
    for (size_t i = 0; i < names.size() && numbers.size() > 1; ++i)
        if (sizes[series[i]] > 1 && !counted.insert(splitName(names[i], varying).counters).second)
            return series;
    return std::vector<int>(names.size());
}

std::vector<bool> gapsBefore(const std::vector<NameParts>& names)
{
    // The step from each name to the next, in the one number that changes. Where several change, as at the
    // end of a minute, the step is unknown.
    std::vector<double> steps(names.size());
    std::vector<size_t> parts(names.size());
    std::map<size_t, std::vector<double>> stepsOfPart;
    std::vector<bool> gaps(names.size());
    for (size_t i = 1; i < names.size(); ++i)
    {
        int changes = 0;
        for (size_t part = 0; part < names[i].size() && names[i].size() == names[i - 1].size(); ++part)
            if (const double step = names[i][part].second - names[i - 1][part].second; step != 0)
            {
                ++changes;
                steps[i] = step;
                parts[i] = part;
            }
        if (changes == 1)
            stepsOfPart[parts[i]].push_back(steps[i]);
        // A name with more numbers is a date or a time.
        gaps[i] = changes == 2 && steps[i] < 0 && names[i].size() == 2;
        steps[i] *= changes == 1;
    }
    for (auto& [part, all] : stepsOfPart)
        std::sort(all.begin(), all.end());
    for (size_t i = 1; i < names.size(); ++i)
        if (const std::vector<double>& all = stepsOfPart[parts[i]]; steps[i] > 0)
            gaps[i] = steps[i] > 1.6 * all[(all.size() - 1) / 2];
    return gaps;
}

} // namespace flowfields::io
