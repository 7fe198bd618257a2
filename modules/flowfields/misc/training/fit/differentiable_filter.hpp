// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The filter passes of the affine fit as the training needs them: with positions that count from one origin,
// and with their gradients.
#pragma once

#include <opencv2/core.hpp>

#include <vector>

namespace cv::flowfields::training {

/// The weighted sums of 1, u, v, x u, x v, y u, y v, x, y, x x, x y and y y.
using Sums = Vec<float, 12>;
/// The odds of a cell. The first four are those of its links, for filter passes along x, y, x and y.
using Odds = Vec<float, 8>;
constexpr int kPassesOfLayer = 4;

/// The cells of one resolution, row by row.
class SweptLayer
{
public:
    /// `memory` has room for the sums before each filter pass, and for those after the last.
    SweptLayer(Size size_, const Odds* odds_, Sums* memory_) : size(size_), odds(odds_), memory(memory_) {}

    Sums* sums(int passesDone) const { return memory + static_cast<ptrdiff_t>(passesDone) * size.area(); }

    void pass() const
    {
        Ends ends(size);
        for (int number = 0; number < kPassesOfLayer; ++number)
            forEachLine(number, [&](const Line& line) {
                ends.sumUp(line, sums(number));
                ends.writeTotals(line, sums(number), sums(number + 1));
            });
    }

    /// Turns the gradients of the last sums into those of the first, and sets those of the links' odds. A
    /// filter pass is symmetric, so the gradient of its sums is the filter pass of its result's gradient.
    void filterBack(Sums* gradients, Odds* ofOdds) const
    {
        Ends own(size), back(size);
        for (int number = kPassesOfLayer - 1; number >= 0; --number)
            forEachLine(number, [&](const Line& line) {
                own.sumUp(line, sums(number));
                back.sumUp(line, gradients);
                back.writeTotals(line, gradients, gradients);
                ofOdds[line[line.length - 1]][number] = 0;
                for (int i = 0; i + 1 < line.length; ++i)
                {
                    const Sums products =
                        own.before[i].mul(back.after[i + 1]) + back.before[i].mul(own.after[i + 1]);
                    const Vec4f parts =
                        Vec4f(products.val) + Vec4f(products.val + 4) + Vec4f(products.val + 8);
                    const float rest = 1 - line.links[i];
                    ofOdds[line[i]][number] = (parts[0] + parts[1] + (parts[2] + parts[3])) * rest * rest;
                }
            });
    }

    const Size size;
    const Odds* const odds;

private:
    /// The cells of a row or of a column, and the links from each to the next.
    struct Line
    {
        int first, step, length;
        const float* links;

        int operator[](int i) const { return first + i * step; }
    };

    /// The sums from each end of a line up to each cell, with the cell's own.
    struct Ends
    {
        explicit Ends(Size cells) : before(std::max(cells.width, cells.height)), after(before.size()) {}

        void sumUp(const Line& line, const Sums* values)
        {
            const int last = line.length - 1;
            Sums rising = before[0] = values[line[0]], falling = after[last] = values[line[last]];
            for (int i = 1; i <= last; ++i)
            {
                before[i] = rising = values[line[i]] + rising * line.links[i - 1];
                after[last - i] = falling = values[line[last - i]] + falling * line.links[last - i];
            }
        }

        void writeTotals(const Line& line, const Sums* values, Sums* totals) const
        {
            for (int i = 0; i < line.length; ++i)
                totals[line[i]] = before[i] + after[i] - values[line[i]];
        }

        std::vector<Sums> before, after;
    };

    template <typename Visit>
    void forEachLine(int number, const Visit& visit) const
    {
        const bool isColumn = number % 2 != 0;
        std::vector<float> links(isColumn ? size.height : size.width);
        for (int i = 0; i < (isColumn ? size.width : size.height); ++i)
        {
            const Line line = isColumn ? Line{i, size.width, size.height, links.data()}
                                       : Line{i * size.width, 1, size.width, links.data()};
            for (int k = 0; k < line.length; ++k)
                links[k] = odds[line[k]][number] / (1 + odds[line[k]][number]);
            visit(line);
        }
    }

    Sums* const memory;
};

} // namespace cv::flowfields::training
