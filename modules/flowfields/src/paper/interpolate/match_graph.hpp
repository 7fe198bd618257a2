// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Distances that do not cross edges: the frame is divided among the matches by geodesic distance, and matches
// whose cells touch are linked.
#pragma once

#include "../../common/field.hpp"

namespace cv::flowfields {

/// Each pixel's geodesically nearest site.
struct GeodesicCells
{
    Mat1i site;
    Mat1f distance;
};

/// `cost` is the positive length of a step through each pixel. The sites are distinct pixels, at least one.
/// A few sweeps over bands and strips find the distances, so a long way that winds comes out a little too
/// long.
GeodesicCells geodesicCells(const Mat1f& cost, const std::vector<Point>& sites);

struct Link
{
    int site;
    float distance;
};

class MatchGraph
{
public:
    MatchGraph(const GeodesicCells& cells, const Mat1f& cost, int siteCount);

    int size() const { return static_cast<int>(counts.size()); }
    const Link* begin(int site) const { return links.data() + starts[site]; }
    const Link* end(int site) const { return begin(site) + counts[site]; }

private:
    std::vector<Link> links;
    std::vector<size_t> starts;
    std::vector<int> counts;
};

/// Row i holds the sites nearest to start i along the graph, itself first.
struct Neighbourhoods
{
    Mat1i sites;
    Mat1f distances;
};

/// `count` is at most the number of sites. Those whose distances nearly tie may come in either order.
Neighbourhoods nearestSites(const MatchGraph& graph, const std::vector<int>& starts, int count);

} // namespace cv::flowfields
