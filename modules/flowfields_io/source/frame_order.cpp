#include "frame_order.hpp"

#include <opencv2/core.hpp>

#include <algorithm>
#include <set>
#include <sstream>

namespace flowfields::io {
namespace {

constexpr const char* kDigits = "0123456789";

struct Reading
{
    NameParts parts;
    /// The digits after each decimal point.
    std::vector<std::string> fractions;
};

size_t endOfDigits(const std::string& name, size_t at)
{
    return std::min(name.find_first_not_of(kDigits, at), name.size());
}

/// The name in lower case, with each number padded to one width.
std::string sortKey(const std::string& name)
{
    constexpr size_t kWidth = 256;
    std::string key;
    for (size_t at = 0; at < name.size();)
        if (const size_t digits = endOfDigits(name, at) - at; digits > 0)
        {
            key.append(kWidth - std::min(digits, kWidth), '0').append(name, at, digits);
            at += digits;
        }
        else
            key += static_cast<char>(std::tolower(static_cast<unsigned char>(name[at++])));
    return key;
}

/// How the numbers in a name are read.
struct Syntax
{
    /// With a decimal point or comma and an exponent. Three numbers with dots between them are a date or a
    /// time.
    bool hasFractions;
    /// A dash before a number is a minus, unless it follows a digit.
    bool hasSigns;
};

Reading readName(const std::string& name, Syntax syntax)
{
    const auto continues = [&](size_t at, std::string_view marks) {
        return at + 1 < name.size() && marks.find(name[at]) != std::string_view::npos &&
               endOfDigits(name, at + 1) > at + 1;
    };
    Reading reading;
    for (size_t at = 0, end = 0, chainEnd = 0; at < name.size(); at = end)
    {
        size_t start = std::min(name.find_first_of(kDigits, at), name.size());
        end = endOfDigits(name, start);
        if (syntax.hasFractions && start >= chainEnd)
        {
            int dots = 0;
            for (chainEnd = end; continues(chainEnd, ".,"); ++dots)
                chainEnd = endOfDigits(name, chainEnd + 1);
            if (dots == 1)
                reading.fractions.push_back(name.substr(end + 1, chainEnd - end - 1));
            end = dots == 1 ? chainEnd : end;
            if (dots < 2 && end < name.size() && name[end] == 'e' && continues(end + 1, "+-"))
                end = endOfDigits(name, end + 2);
        }
        start -= syntax.hasSigns && start < end && start > at + (at > 0) && name[start - 1] == '-';
        std::string digits = name.substr(start, end - start);
        std::replace(digits.begin(), digits.end(), ',', '.');
        std::istringstream number(digits);
        number.imbue(std::locale::classic());
        double value = 0;
        number >> value;
        reading.parts.emplace_back(sortKey(name.substr(at, start - at)), value);
    }
    return reading;
}

/// All names in one syntax.
class Readings
{
public:
    /// The names are in natural order, which decides ties.
    Readings(const std::vector<std::string>& names, Syntax syntax) : order(names.size())
    {
        for (size_t i = 0; i < names.size(); ++i)
        {
            all.push_back(readName(names[i], syntax));
            order[i] = i;
        }
        std::stable_sort(order.begin(), order.end(),
                         [&](size_t a, size_t b) { return all[a].parts < all[b].parts; });
    }

    /// The number of different names that remain without the numbers.
    size_t patterns() const
    {
        std::set<std::string> found;
        for (const Reading& reading : all)
        {
            std::string pattern;
            for (const auto& part : reading.parts)
                pattern += part.first + "/";
            found.insert(pattern);
        }
        return found.size();
    }

    /// Whether at least four names differ in one number, by equal steps up to their rounding.
    bool areEvenlySpaced() const
    {
        std::vector<double> steps;
        if (all.size() < 4 || patterns() > 1)
            return false;
        for (size_t i = 1; i < all.size(); ++i)
            for (size_t part = 0; part < all[0].parts.size(); ++part)
                if (const double step =
                        all[order[i]].parts[part].second - all[order[i - 1]].parts[part].second;
                    step != 0)
                    steps.push_back(step);
        const auto [least, most] = std::minmax_element(steps.begin(), steps.end());
        return steps.size() + 1 == all.size() && *most <= 1.1 * *least;
    }

    std::vector<Reading> all;
    std::vector<size_t> order;
};

/// Whether the spelling shows the digits after the dots to be a counter (-1), a fraction (1), or neither.
int evidenceOfFractions(const Readings& decimal)
{
    size_t shortest = SIZE_MAX;
    for (const Reading& reading : decimal.all)
        for (const std::string& digits : reading.fractions)
            shortest = std::min(shortest, digits.size());
    // A program that does not pad its numbers writes no needless zero.
    bool hasLeadingZero = false, hasTrailingZero = false;
    for (const Reading& reading : decimal.all)
        for (const std::string& digits : reading.fractions)
        {
            hasLeadingZero |= digits.size() > shortest && digits.front() == '0';
            hasTrailingZero |= digits.size() > shortest && digits.back() == '0';
        }
    return hasLeadingZero - hasTrailingZero;
}

/// Whether the second of two readings is the right one. `evidence` is positive if other signs say so.
bool prefersSecond(const Readings& plain, const Readings& other, int evidence, const std::vector<Path>& files)
{
    if (plain.order == other.order)
        return false;
    if (evidence == 0)
        evidence =
            other.patterns() < plain.patterns() ? 1 : other.areEvenlySpaced() - plain.areEvenlySpaced();
    if (evidence != 0)
        return evidence > 0;
    const auto [one, another] = std::mismatch(plain.order.begin(), plain.order.end(), other.order.begin());
    throw FileError(files[0].parent_path(),
                    "the names have two orders: " + files[*one].filename().string() + " comes before " +
                        files[*another].filename().string() +
                        " if their digits are counters, and after it if they are decimal or negative "
                        "numbers: rename the frames with one counter");
}

} // namespace

bool naturalLess(const std::string& a, const std::string& b)
{
    return std::pair(sortKey(a), a) < std::pair(sortKey(b), b);
}

std::vector<NameParts> sortFrames(std::vector<Path>& files)
{
    std::sort(files.begin(), files.end(),
              [](const Path& a, const Path& b) { return naturalLess(a.stem().string(), b.stem().string()); });
    std::vector<std::string> names(files.size());
    std::transform(files.begin(), files.end(), names.begin(),
                   [](const Path& file) { return file.stem().string(); });

    // In "frame-1" and "frame-2" the dash is no minus. In "t-1" beside "t0" it is, and in "t_-1" it may be.
    const Readings withoutSigns(names, {true, false}), withSigns(names, {true, true});
    const bool mayHaveSigns = std::any_of(names.begin(), names.end(), [](const std::string& name) {
        return name[0] == '-' || name.find("_-") != std::string::npos || name.find("=-") != std::string::npos;
    });
    const bool hasSigns = withSigns.patterns() < withoutSigns.patterns() ||
                          (mayHaveSigns && withSigns.order != withoutSigns.order &&
                           prefersSecond(withoutSigns, withSigns, 0, files));
    const Readings counters(names, {false, hasSigns}), &decimal = hasSigns ? withSigns : withoutSigns;
    const std::vector<Path> natural = files;
    const bool isDecimal = prefersSecond(counters, decimal, evidenceOfFractions(decimal), natural);
    // Where both give one order, 1.5 is one number.
    const Readings& chosen = isDecimal || counters.order == decimal.order ? decimal : counters;
    std::vector<NameParts> parts;
    for (size_t i = 0; i < natural.size(); ++i)
    {
        const size_t from = isDecimal || hasSigns ? chosen.order[i] : i;
        files[i] = natural[from];
        parts.push_back(chosen.all[from].parts);
    }
    return parts;
}

} // namespace flowfields::io
