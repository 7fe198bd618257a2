// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../common/floats.hpp"
#include "variational_kernel.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA {

DataTermKernel dataTerm;
RelaxationKernel relax;

namespace {

/// The sum of constraints of the form gx du + gy dv + miss = 0.
template <typename V>
struct Constraints
{
    V a11 = 0.f, a12 = 0.f, a22 = 0.f, b1 = 0.f, b2 = 0.f, energy = 0.f;

    void add(const V& gx, const V& gy, const V& miss, const V& noiseSquared)
    {
        const V scale = V(1.f) / (gx * gx + gy * gy + noiseSquared), x = gx * scale, y = gy * scale;
        a11 = a11 + x * gx;
        a12 = a12 + x * gy;
        a22 = a22 + y * gy;
        b1 = b1 + x * miss;
        b2 = b2 + y * miss;
        energy = energy + scale * miss * miss;
    }
};

template <typename Value>
void dataTermOf(const WarpedRow row, const DataTermWeights weights, int count, const DataTermRow out)
{
    forEachLane<Value>(count, [&](auto lanes, int x) {
        using V = decltype(lanes);
        const ptrdiff_t down = row.rowStride;
        Constraints<V> colour, gradient;
        for (int channel = 0; channel < 3; ++channel)
        {
            const auto mean = [&](ptrdiff_t at) {
                return load<V>(row.mean + channel * row.channelStride + x + at);
            };
            const auto difference = [&](ptrdiff_t at) {
                return load<V>(row.difference + channel * row.channelStride + x + at);
            };
            const V twice = mean(0) + mean(0), left = mean(-1), right = mean(1), above = mean(-down),
                    below = mean(down);
            const V xy = (mean(down + 1) - mean(down - 1) - mean(1 - down) + mean(-1 - down)) * 0.25f;
            colour.add((right - left) * 0.5f, (below - above) * 0.5f, difference(0), weights.noiseSquared);
            gradient.add(right + left - twice, xy, (difference(1) - difference(-1)) * 0.5f,
                         weights.noiseSquared);
            gradient.add(xy, below + above - twice, (difference(down) - difference(-down)) * 0.5f,
                         weights.noiseSquared);
        }
        const V visibility = load<V>(row.visibility + x);
        const auto weightOf = [&](const V& energy, float weight) {
            return visibility * weight /
                   squareRoot((energy + weights.softnessSquared) * (energy * weights.falloff + 1.f));
        };
        const V c = weightOf(colour.energy, weights.colour), g = weightOf(gradient.energy, weights.gradient);
        store(out.a11 + x, c * colour.a11 + g * gradient.a11);
        store(out.a12 + x, c * colour.a12 + g * gradient.a12);
        store(out.a22 + x, c * colour.a22 + g * gradient.a22);
        store(out.b1 + x, c * colour.b1 + g * gradient.b1);
        store(out.b2 + x, c * colour.b2 + g * gradient.b2);
    });
}

template <typename Value>
void relaxOf(const RelaxationRow row, float overRelaxation, int count)
{
    forEachLane<Value>(count, [&](auto lanes, int x) {
        using V = decltype(lanes);
        const auto at = [x](const float* values) { return load<V>(values + x); };
        const V left = at(row.left), right = at(row.right), up = at(row.down - row.rowStride),
                down = at(row.down);
        const auto pull = [&](const float* own, const float* beside) {
            return (left * at(beside) + right * at(beside + 1)) +
                   (up * at(own - row.rowStride) + down * at(own + row.rowStride));
        };
        V u = at(row.u), v = at(row.v);
        u = u + ((at(row.c1) + pull(row.u, row.besideU) - at(row.a12) * v) * at(row.inverse1) - u) *
                    overRelaxation;
        v = v + ((at(row.c2) + pull(row.v, row.besideV) - at(row.a12) * u) * at(row.inverse2) - v) *
                    overRelaxation;
        store(row.u + x, u);
        store(row.v + x, v);
    });
}

} // namespace

void dataTerm(const WarpedRow& row, const DataTermWeights& weights, int count, const DataTermRow& out)
{
    dataTermOf<Floats>(row, weights, count, out);
}

void relax(const RelaxationRow& row, float overRelaxation, int count)
{
    relaxOf<Floats>(row, overRelaxation, count);
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
