// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../common/floats.hpp"
#include "../frame/lab_kernel.hpp"
#include "variational_kernel.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA {

CompareKernel compareColours;
DataTermKernel dataTerm;
LinkKernel weighLinks;
EquationKernel setEquations;
RelaxationKernel relax;

namespace {

template <typename Value>
void compareColoursOf(const uint16_t* first, const float* warped, ptrdiff_t planeStride, int count,
                      float* out)
{
    forEachPaddedLane<Value>(count, [=](auto lanes, int x) {
        using V = decltype(lanes);
        V own[3];
        loadLab(first + 4 * x, own);
        for (int channel = 0; channel < 3; ++channel)
        {
            const float unit = (channel == 0 ? 1 : kChromaShare) / kLabUnit;
            const V other = load<V>(warped + channel * planeStride + x);
            store(out + channel * planeStride + x, (own[channel] + other) * (0.5f * unit));
            store(out + (3 + channel) * planeStride + x, (other - own[channel]) * unit);
        }
    });
}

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
    forEachPaddedLane<Value>(count, [&](auto lanes, int x) {
        using V = decltype(lanes);
        Constraints<V> colour, gradient;
        for (int channel = 0; channel < 3; ++channel)
        {
            const auto mean = [&](const float* values, int dx) {
                return load<V>(values + channel * row.planeStride + x + dx);
            };
            const auto difference = [&](const float* values, int dx) {
                return mean(values + 3 * row.planeStride, dx);
            };
            const V twice = mean(row.row, 0) + mean(row.row, 0), left = mean(row.row, -1),
                    right = mean(row.row, 1), above = mean(row.above, 0), below = mean(row.below, 0);
            const V xy =
                (mean(row.below, 1) - mean(row.below, -1) - mean(row.above, 1) + mean(row.above, -1)) * 0.25f;
            colour.add((right - left) * 0.5f, (below - above) * 0.5f, difference(row.row, 0),
                       weights.noiseSquared);
            gradient.add(right + left - twice, xy, (difference(row.row, 1) - difference(row.row, -1)) * 0.5f,
                         weights.noiseSquared);
            gradient.add(xy, below + above - twice,
                         (difference(row.below, 0) - difference(row.above, 0)) * 0.5f, weights.noiseSquared);
        }
        const auto ifInside = [](const V& position, int size, const V& value) {
            return ifLess(-0.5f, position, ifLess(position, static_cast<float>(size) - 0.5f, value));
        };
        const V visibility = ifInside(countFrom<V>(x) + load<V>(row.u + x), row.width,
                                      ifInside(load<V>(row.v + x) + static_cast<float>(row.y), row.height,
                                               load<V>(row.visibility + x)));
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
void weighLinksOf(const LinkEnd from, const LinkEnd to, const float* slopeU, const float* slopeV,
                  const LinkWeights weights, int count, const LinkRow out)
{
    // Even the strongest edge leaves this share of a link.
    constexpr float kLeast = 0.05f;
    const float perStep = 1 / (weights.edgeStep * kLabUnit), perStepSquared = perStep * perStep;
    forEachPaddedLane<Value>(count, [&](auto lanes, int x) {
        using V = decltype(lanes);
        V own[3], other[3];
        loadLab(from.colours + 4 * x, own);
        loadLab(to.colours + 4 * x, other);
        const V l = other[0] - own[0], a = other[1] - own[1], b = other[2] - own[2];
        const V edge = (l * l + (a * a + b * b) * 4.f) * perStepSquared + 1.f;
        const V wantedU = load<V>(slopeU + x), wantedV = load<V>(slopeV + x);
        const V du = load<V>(to.u + x) - load<V>(from.u + x) - wantedU,
                dv = load<V>(to.v + x) - load<V>(from.v + x) - wantedV;
        const V step = squareRoot(du * du + dv * dv + weights.softnessSquared);
        const V weight =
            (edge * kLeast + 1.f) * weights.smoothness / (edge * step * (step * weights.falloff + 1.f));
        store(out.weight + x, weight);
        store(out.pullU + x, weight * wantedU);
        store(out.pullV + x, weight * wantedV);
    });
}

template <typename V>
void setEquationsOf(const EquationRow row, int count, float* out, ptrdiff_t halfStride)
{
    // A slight pull towards the starting flow gives a pixel without data or links a solution.
    constexpr float kInertia = 1e-3f;
    constexpr int kChunk = 32;
    for (int start = 0; start < count; start += kChunk)
    {
        float planes[kEquationPlanes][kChunk];
        for (int i = 0, x = start; i < kChunk && x < count; i += kWidth<V>, x += kWidth<V>)
        {
            const auto at = [x](const float* values) { return load<V>(values + x); };
            const auto pull = [&](const float* right, const float* up, const float* down) {
                return (at(right) - at(right - 1)) + (at(down) - at(up));
            };
            const V u = at(row.u), v = at(row.v), a11 = at(row.data.a11) + kInertia, a12 = at(row.data.a12),
                    a22 = at(row.data.a22) + kInertia;
            const V linked =
                (at(row.right.weight - 1) + at(row.right.weight)) + (at(row.up.weight) + at(row.down.weight));
            store(planes[kEquationU] + i, u);
            store(planes[kEquationV] + i, v);
            store(planes[kLinkRight] + i, at(row.right.weight));
            store(planes[kLinkDown] + i, at(row.down.weight));
            store(planes[kEquationA12] + i, a12);
            store(planes[kEquationC1] + i,
                  a11 * u + a12 * v -
                      (at(row.data.b1) + pull(row.right.pullU, row.up.pullU, row.down.pullU)));
            store(planes[kEquationC2] + i,
                  a12 * u + a22 * v -
                      (at(row.data.b2) + pull(row.right.pullV, row.up.pullV, row.down.pullV)));
            store(planes[kInverse1] + i, V(1.f) / (a11 + linked));
            store(planes[kInverse2] + i, V(1.f) / (a22 + linked));
        }
        for (int i = count - start; i < kChunk; ++i)
            for (float* plane : planes)
                plane[i] = 0;
        for (int k = 0; k < kEquationPlanes; ++k)
            for (int i = 0; i < kChunk / 2; i += kWidth<V>)
            {
                V even, odd;
                loadPairs(planes[k] + 2 * i, even, odd);
                store(out + 2 * k * halfStride + start / 2 + i, even);
                store(out + (2 * k + 1) * halfStride + start / 2 + i, odd);
            }
    }
}

template <typename Value>
void relaxOf(const RelaxationRow row, float overRelaxation, int count)
{
    forEachPaddedLane<Value>(count, [&](auto lanes, int x) {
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

void compareColours(const uint16_t* first, const float* warped, ptrdiff_t planeStride, int count, float* out)
{
    compareColoursOf<Floats>(first, warped, planeStride, count, out);
}

void weighLinks(const LinkEnd& from, const LinkEnd& to, const float* slopeU, const float* slopeV,
                const LinkWeights& weights, int count, const LinkRow& out)
{
    weighLinksOf<Floats>(from, to, slopeU, slopeV, weights, count, out);
}

void setEquations(const EquationRow& row, int count, float* out, ptrdiff_t halfStride)
{
    setEquationsOf<Floats>(row, count, out, halfStride);
}

void relax(const RelaxationRow& row, float overRelaxation, int count)
{
    relaxOf<Floats>(row, overRelaxation, count);
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
