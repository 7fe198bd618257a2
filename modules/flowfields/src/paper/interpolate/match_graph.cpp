// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "match_graph.hpp"

#include "../../common/intrinsics.hpp"
#include "../../common/parallel.hpp"

#include <cfloat>
#include <climits>
#include <tuple>

namespace cv::flowfields {
namespace {

/// A row of the cells, and of the cost.
struct SiteRow
{
    int* site;
    float* distance;
    const float* cost;

    SiteRow shifted(int x) const { return {site + x, distance + x, cost + x}; }
};

/// Shortens the distance of each of `count` pixels if the path through its neighbour in another row is
/// shorter.
void relaxFromRow(SiteRow row, SiteRow from, int count, float halfLength)
{
    int x = 0;
    for (; x + 4 <= count; x += 4)
    {
        const v_float32x4 own = v_load(row.distance + x);
        const v_float32x4 way =
            v_add(v_load(from.distance + x),
                  v_mul(v_setall_f32(halfLength), v_add(v_load(row.cost + x), v_load(from.cost + x))));
        v_store(row.site + x,
                v_select(v_reinterpret_as_s32(v_lt(way, own)), v_load(from.site + x), v_load(row.site + x)));
        v_store(row.distance + x, v_min(way, own));
    }
    for (; x < count; ++x)
        if (const float way = from.distance[x] + halfLength * (row.cost[x] + from.cost[x]);
            way < row.distance[x])
        {
            row.distance[x] = way;
            row.site[x] = from.site[x];
        }
}

void relaxAlongRow(SiteRow row, int count, int direction)
{
    int x = direction > 0 ? 0 : count - 1, site = row.site[x];
    float distance = row.distance[x];
    for (int i = 1; i < count; ++i)
    {
        x += direction;
        const float way = distance + 0.5f * (row.cost[x] + row.cost[x - direction]), own = row.distance[x];
        site ^= (site ^ row.site[x]) & -static_cast<int>(own <= way);
        distance = std::min(way, own);
        row.site[x] = site;
        row.distance[x] = distance;
    }
}

/// Visits the rows of `area` downwards or upwards, and each row along `right` unless that is 0.
void filterArea(GeodesicCells& cells, const Mat1f& cost, Rect area, int down, int right)
{
    const auto rowAt = [&](int y) {
        return SiteRow{cells.site[y], cells.distance[y], cost[y]}.shifted(area.x);
    };
    for (int i = 0; i < area.height; ++i)
    {
        const int y = down > 0 ? area.y + i : area.br().y - 1 - i;
        const SiteRow row = rowAt(y);
        if (i > 0)
        {
            const SiteRow from = rowAt(y - down);
            relaxFromRow(row, from, area.width, 0.5f);
            relaxFromRow(row.shifted(1), from, area.width - 1, 0.70710678f);
            relaxFromRow(row, from.shifted(1), area.width - 1, 0.70710678f);
        }
        if (right != 0)
            relaxAlongRow(row, area.width, right);
    }
}

/// The nearest sites of one site after another, by Dijkstra's algorithm. A search reaches few sites, so
/// scanning them all for the nearest beats a heap or a sorted list, whose branches cannot be predicted.
class NearestSearch
{
public:
    explicit NearestSearch(const MatchGraph& graph_)
        : graph(graph_), slotOfSite(graph.size(), -1), siteInSlot(graph.size() + 1),
          distanceBits(graph.size() + kScanStep, kUnreached)
    {
    }

    void run(int start, int count, int* sites, float* distances)
    {
        int *const slots = slotOfSite.data(), *const reached = siteInSlot.data(),
                   *const way = distanceBits.data();
        int used = 1;
        slots[start] = way[0] = 0;
        reached[0] = start;
        for (int found = 0, nearest = 0;; nearest = nearestSlot(used))
        {
            const int site = sites[found] = reached[nearest];
            const float distance = distances[found] = floatOf(way[nearest]);
            if (++found == count)
                break;
            way[nearest] = kSettled;
            for (const Link *link = graph.begin(site), *end = graph.end(site); link != end; ++link)
            {
                const int other = link->site, known = slots[other], isNew = -static_cast<int>(known < 0);
                const int slot = known ^ ((known ^ used) & isNew);
                slots[other] = slot;
                reached[used] = other;
                used -= isNew;
                way[slot] = std::min(way[slot], bitsOf(distance + link->distance));
            }
        }
        for (int slot = 0; slot < used; ++slot)
        {
            slots[reached[slot]] = -1;
            way[slot] = kUnreached;
        }
    }

private:
    static constexpr int kScanStep = 16;
    /// The bits of FLT_MAX. A finished site has its sign bit set: compared as an int, no new distance is then
    /// lower, and the scan for the nearest site passes over it.
    static constexpr int kUnreached = 0x7F7FFFFF, kSettled = INT_MIN | kUnreached;

    static int bitsOf(float value)
    {
        Cv32suf both;
        both.f = value;
        return both.i;
    }
    static float floatOf(int bits)
    {
        Cv32suf both;
        both.i = bits;
        return both.f;
    }

    /// The lowest bits of each distance hold its slot, so distances that nearly tie may swap places.
    int nearestSlot(int used) const
    {
        int slotMask = 255;
        while (slotMask < used)
            slotMask = 2 * slotMask + 1;
        const v_int32x4 distanceMask = v_setall_s32(INT_MAX & ~slotMask), four = v_setall_s32(4);
        v_int32x4 slots(0, 1, 2, 3);
        v_float32x4 least = v_setall_f32(FLT_MAX);
        const int* at = distanceBits.data();
        const auto next = [&] {
            const v_int32x4 keys = v_or(v_and(v_load(at), distanceMask), slots);
            at += 4;
            slots = v_add(slots, four);
            return v_reinterpret_as_f32(keys);
        };
        for (int start = 0; start < used; start += kScanStep)
        {
            const v_float32x4 a = next(), b = next(), c = next(), d = next();
            least = v_min(least, v_min(v_min(a, b), v_min(c, d)));
        }
        least = v_min(least, v_extract<2>(least, least));
        least = v_min(least, v_extract<1>(least, least));
        return v_extract_n<0>(v_reinterpret_as_s32(least)) & slotMask;
    }

    const MatchGraph& graph;
    /// Sites get slots in the order in which they are reached.
    std::vector<int> slotOfSite, siteInSlot;
    /// The bits of the shortest path to each slot's site. Positive floats compare as their bits do.
    std::vector<int> distanceBits;
};

} // namespace

GeodesicCells geodesicCells(const Mat1f& cost, const std::vector<Point>& sites)
{
    GeodesicCells cells{Mat1i(cost.size()), Mat1f(cost.size())};
    parallelFor(cost.rows, [&](int y) {
        std::fill_n(cells.site[y], cost.cols, 0);
        std::fill_n(cells.distance[y], cost.cols, FLT_MAX / 2);
    });
    for (size_t i = 0; i < sites.size(); ++i)
    {
        cells.site(sites[i]) = static_cast<int>(i);
        cells.distance(sites[i]) = 0;
    }
    constexpr int kBandHeight = 32, kStripWidth = 64;
    const Rect frame(Point(), cost.size());
    const auto filterBands = [&](int offset, int right) {
        parallelFor(divUp(cost.rows + offset, kBandHeight), [&](int i) {
            const Rect band = Rect(0, i * kBandHeight - offset, cost.cols, kBandHeight) & frame;
            filterArea(cells, cost, band, 1, right);
            filterArea(cells, cost, band, -1, -right);
        });
    };
    filterBands(0, 1);
    // These carry the distances from band to band.
    parallelFor(divUp(cost.cols, kStripWidth), [&](int i) {
        for (const int down : {1, -1})
            filterArea(cells, cost, Rect(i * kStripWidth, 0, kStripWidth, cost.rows) & frame, down, 0);
    });
    filterBands(cost.rows > kBandHeight ? kBandHeight / 2 : 0, -1);
    return cells;
}

MatchGraph::MatchGraph(const GeodesicCells& cells, const Mat1f& cost, int siteCount)
    : starts(siteCount + 1), counts(siteCount)
{
    struct Contact
    {
        int a, b;
        float distance;
    };
    constexpr int kBandHeight = 16;
    std::vector<std::vector<Contact>> bands(divUp(cost.rows, kBandHeight));
    parallelForBands(cost.rows, kBandHeight, [&](Range rows) {
        std::vector<Contact>& contacts = bands[rows.start / kBandHeight];
        // Two cells touch at several pixels. A small cache of the pairs seen merges most of them.
        constexpr unsigned kCacheSize = 4096;
        std::vector<int> seen(kCacheSize, 0);
        contacts.push_back({0, 0, 0});
        const auto touch = [&](int first, int second, float distance) {
            const int a = std::min(first, second), b = std::max(first, second);
            int& slot = seen[(static_cast<unsigned>(a) * 11 + static_cast<unsigned>(b) * 2) % kCacheSize];
            if (Contact& known = contacts[slot]; known.a == a && known.b == b)
                known.distance = std::min(known.distance, distance);
            else
            {
                slot = static_cast<int>(contacts.size());
                contacts.push_back({a, b, distance});
            }
        };
        for (int y = rows.start; y < rows.end; ++y)
        {
            const int below = std::min(y + 1, cost.rows - 1);
            const int *site = cells.site[y], *siteBelow = cells.site[below];
            const float *d = cells.distance[y], *dBelow = cells.distance[below], *c = cost[y],
                        *cBelow = cost[below];
            for (int x = 0; x < cost.cols; ++x)
            {
                if (x + 1 < cost.cols && site[x] != site[x + 1])
                    touch(site[x], site[x + 1], d[x] + d[x + 1] + 0.5f * (c[x] + c[x + 1]));
                if (site[x] != siteBelow[x])
                    touch(site[x], siteBelow[x], d[x] + dBelow[x] + 0.5f * (c[x] + cBelow[x]));
            }
        }
        contacts.erase(contacts.begin());
    });

    for (const auto& contacts : bands)
        for (const Contact& contact : contacts)
        {
            ++starts[contact.a + 1];
            ++starts[contact.b + 1];
        }
    for (int i = 0; i < siteCount; ++i)
        starts[i + 1] += starts[i];
    links.resize(starts.back());
    for (const auto& contacts : bands)
        for (const Contact& contact : contacts)
        {
            links[starts[contact.a] + counts[contact.a]++] = {contact.b, contact.distance};
            links[starts[contact.b] + counts[contact.b]++] = {contact.a, contact.distance};
        }
    parallelForBands(siteCount, 256, [&](Range range) {
        for (int i = range.start; i < range.end; ++i)
        {
            Link *first = links.data() + starts[i], *last = first + counts[i];
            std::sort(first, last, [](const Link& a, const Link& b) {
                return std::tie(a.site, a.distance) < std::tie(b.site, b.distance);
            });
            counts[i] = static_cast<int>(
                std::unique(first, last, [](const Link& a, const Link& b) { return a.site == b.site; }) -
                first);
        }
    });
}

Neighbourhoods nearestSites(const MatchGraph& graph, const std::vector<int>& starts, int count)
{
    const int rows = static_cast<int>(starts.size());
    Neighbourhoods nearest{Mat1i(rows, count), Mat1f(rows, count)};
    // Each search object has a table as long as the graph, so only a few tasks are made.
    parallelForBands(rows, divUp(rows, 4 * std::max(1, getNumThreads())), [&](Range range) {
        NearestSearch search(graph);
        for (int i = range.start; i < range.end; ++i)
            search.run(starts[i], count, nearest.sites[i], nearest.distances[i]);
    });
    return nearest;
}

} // namespace cv::flowfields
