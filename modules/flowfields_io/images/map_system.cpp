#include "map_system.hpp"

#include <map>

namespace flowfields::io {
namespace {

enum SystemKey
{
    kGeographic = 2048,
    kDatum = 2050,
    kEllipsoid = 2056,
    kMajorAxis = 2057,
    kProjected = 3072,
    kProjection = 3074,
    kMethod = 3075,
    kUnit = 3076,
    kOriginLongitude = 3080,
    kOriginLatitude = 3081,
    kFalseEasting = 3082,
    kFalseNorthing = 3083,
    kScale = 3092,
    kVertical = 4096
};

using Keys = std::map<int, double>;

/// The keys with numbers that define the horizontal system. One that only says "user-defined" is left out.
Keys keysOf(const Georeference& georeference)
{
    constexpr int kUserDefined = 32767, kNumbersTag = 34736;
    Keys keys;
    for (size_t at = 4; at + 4 <= georeference.keys.size(); at += 4)
    {
        const int key = georeference.keys[at], where = georeference.keys[at + 1],
                  value = georeference.keys[at + 3];
        if (key < kGeographic || key >= kVertical)
            continue;
        if (where == 0 && value != 0 && value != kUserDefined)
            keys[key] = value;
        else if (where == kNumbersTag && static_cast<size_t>(value) < georeference.keyNumbers.size())
            keys[key] = georeference.keyNumbers[value];
    }
    return keys;
}

/// Adds what the codes stand for.
Keys spelledOut(Keys keys)
{
    const auto codeOf = [&](int key) {
        return keys.count(key) ? cvRound(std::clamp(keys[key], 0., 1e6)) : 0;
    };
    // The first code of each family of UTM systems, with its number of zones, its geographic system and its
    // first projection.
    for (const cv::Vec4i& family : {cv::Vec4i(32600, 60, 4326, 16000),
                                    {32700, 60, 4326, 16100},
                                    {32200, 60, 4322, 16000},
                                    {32300, 60, 4322, 16100},
                                    {26900, 23, 4269, 16000},
                                    {26700, 22, 4267, 16000},
                                    {25800, 38, 4258, 16000},
                                    {23000, 38, 4230, 16000}})
        if (const int zone = codeOf(kProjected) - family[0]; zone >= 1 && zone <= family[1])
            keys.insert({{kGeographic, family[2]}, {kProjection, family[3] + zone}, {kUnit, 9001}});
    if (const int code = codeOf(kProjection), zone = code % 100;
        (code / 100 == 160 || code / 100 == 161) && zone >= 1 && zone <= 60)
        keys.insert({{kMethod, 1},
                     {kOriginLongitude, 6 * zone - 183},
                     {kOriginLatitude, 0},
                     {kFalseEasting, 5e5},
                     {kFalseNorthing, code > 16100 ? 1e7 : 0},
                     {kScale, 0.9996}});
    if (const int code = codeOf(kGeographic); code > 4000 && code < 4400)
        keys.emplace(kDatum, code + 2000);
    return keys;
}

} // namespace

std::string differenceOfSystems(const Georeference& one, const Georeference& other)
{
    const Keys a = spelledOut(keysOf(one)), b = spelledOut(keysOf(other));
    const auto namesAny = [](const Keys& keys, std::initializer_list<int> names) {
        return std::any_of(names.begin(), names.end(), [&](int key) { return keys.count(key) > 0; });
    };
    const auto shareAny = [&](std::initializer_list<int> names) {
        return std::any_of(names.begin(), names.end(), [&](int key) { return a.count(key) && b.count(key); });
    };
    const auto projections = {+kProjected, +kProjection, +kMethod},
               grounds = {+kProjected, +kGeographic, +kDatum, +kEllipsoid, +kMajorAxis};
    if (!(namesAny(a, projections) || namesAny(a, grounds)) ||
        !(namesAny(b, projections) || namesAny(b, grounds)))
        return "";
    for (const auto& [key, value] : a)
        if (b.count(key) && std::abs(value - b.at(key)) > 1e-9 * std::max(std::abs(value), 1.))
            return "have different coordinate systems";
    if (namesAny(a, projections) != namesAny(b, projections))
        return "have different coordinate systems";
    if ((namesAny(a, projections) && !shareAny(projections)) ||
        (!shareAny(grounds) && (namesAny(a, grounds) || namesAny(b, grounds))))
        return "spell their coordinate systems in ways that cannot be compared";
    return "";
}

} // namespace flowfields::io
