// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../common/floats.hpp"
#include "../../frame/lab_kernel.hpp"
#include "compact_kernel.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA {

CompactKernel describeCompact;

namespace {

/// Stores signed values, rounded and raised by 128, as the descriptors of one pixel or of a vector of them.
/// `four(i, values)` gives bytes 4 i to 4 i + 3.
template <typename Four>
inline void storeDescriptors(float, uint8_t* out, const Four& four)
{
    for (int word = 0; word < kCompactLength / 4; ++word)
    {
        float values[4];
        four(word, values);
        for (int i = 0; i < 4; ++i)
            out[4 * word + i] = saturate_cast<uint8_t>(cvRound(values[i]) + 128);
    }
}

template <typename Four>
inline void storeDescriptors(const Floats&, uint8_t* out, const Four& four)
{
    const auto word = [&](int i) {
        Floats values[4];
        four(i, values);
        const auto twoBytes = [&](int k) {
            const v_int16 both =
                v_reinterpret_as_s16(pairOfShorts(v_round(values[k].lanes), v_round(values[k + 2].lanes)));
            return v_reinterpret_as_u16(
                v_min(v_max(v_add(both, vx_setall_s16(128)), vx_setzero_s16()), vx_setall_s16(255)));
        };
        return v_reinterpret_as_u32(v_or(twoBytes(0), v_shl<8>(twoBytes(1))));
    };
    v_uint32 front[4], back[4];
    v_zip(word(0), word(4), front[0], back[0]);
    v_zip(word(1), word(5), front[1], back[1]);
    v_zip(word(2), word(6), front[2], back[2]);
    v_zip(word(3), word(7), front[3], back[3]);
    unsigned* words = reinterpret_cast<unsigned*>(out);
    v_store_interleave(words, front[0], front[1], front[2], front[3]);
    v_store_interleave(words + 4 * kWidth<Floats>, back[0], back[1], back[2], back[3]);
}

/// Mixes the chroma into a key, so that the many pixels of the background do not push those of a small
/// coloured object out of the table. Lightness is left out, since it changes with the exposure.
constexpr int kMixOfA = 0x2B5D3, kMixOfB = 0x1C6A7D;

inline void storeBucket(int* at, float key, float a, float b, int mask)
{
    *at = (static_cast<int>(key) ^ (static_cast<int>(a) * kMixOfA + static_cast<int>(b) * kMixOfB)) & mask;
}

inline void storeBucket(int* at, const Floats& key, const Floats& a, const Floats& b, int mask)
{
    const v_int32 chroma = v_add(v_mul(v_trunc(a.lanes), vx_setall_s32(kMixOfA)),
                                 v_mul(v_trunc(b.lanes), vx_setall_s32(kMixOfB)));
    v_store(at, v_and(v_xor(v_trunc(key.lanes), chroma), vx_setall_s32(mask)));
}

/// Each step works on one row, and keeps the few rows that the next step needs in a ring.
template <typename V>
class CompactDescriber
{
public:
    explicit CompactDescriber(const CompactBand& band_) : band(band_) {}

    void run() const
    {
        const int first = band.firstRow;
        for (int y = first - kMargin; y < first + band.rows + kMargin; ++y)
        {
            copyLightness(y);
            if (y - 1 > first - kMargin)
                takeGradients(y - 1);
            if (y - 2 >= first - kCompactReach)
                makeCells(y - 2);
            if (y - kMargin < first)
                continue;
            describe(y - kMargin);
            findBuckets(y - kMargin);
        }
    }

private:
    static constexpr int kMargin = kCompactReach + 2;
    /// The planes of a row of cells, after its roots.
    static constexpr int kEnergy = kCompactAxes, kKeyBits = kCompactAxes + 1;

    float* scratchRow(int i) const { return band.scratch + i * band.scratchStride + kMargin; }
    float* lightness(int y) const { return scratchRow((y + kMargin) % 3); }
    float* gradients(int y) const { return scratchRow(3 + (y + kMargin) % 3 * kCompactAxes); }
    float* summedGradients() const { return scratchRow(3 + 3 * kCompactAxes); }
    float* cells(int y) const
    {
        return scratchRow(3 + 4 * kCompactAxes + (y + kMargin) % 5 * (kCompactAxes + 2));
    }

    /// Calls `body(x)` for the pixels of a row and `margin` more on each side.
    template <typename Body>
    void alongRow(int margin, const Body& body) const
    {
        for (int x = -margin, end = band.image.width + margin; x < end; x += kWidth<V>)
            body(x);
    }

    void copyLightness(int y) const
    {
        const uint16_t* pixels = band.image.origin + y * band.image.rowStride;
        float* out = lightness(y);
        alongRow(kMargin, [=](int x) {
            V lab[3];
            loadLab(pixels + 4 * x, lab);
            store(out + x, lab[0]);
        });
    }

    /// How far the gradient along each axis exceeds that across it, which shares it between the nearest two.
    void takeGradients(int y) const
    {
        const float *above = lightness(y - 1), *row = lightness(y), *below = lightness(y + 1);
        float* out = gradients(y);
        const ptrdiff_t plane = band.scratchStride;
        alongRow(kMargin - 1, [=](int x) {
            const V dx = load<V>(row + x + 1) - load<V>(row + x - 1),
                    dy = load<V>(below + x) - load<V>(above + x);
            const V falling = (dx + dy) * 0.70710678f, rising = (dx - dy) * 0.70710678f;
            const auto excess = [](const V& along, const V& across) {
                const V limit = absolute(across);
                return along - smaller(larger(along, V(0.f) - limit), limit);
            };
            store(out + x, excess(dx, dy));
            store(out + plane + x, excess(dy, dx));
            store(out + 2 * plane + x, excess(falling, rising));
            store(out + 3 * plane + x, excess(rising, falling));
        });
    }

    /// Blurs the gradients by 1 2 1 along both axes, and takes their roots.
    void makeCells(int y) const
    {
        const float *above = gradients(y - 1), *row = gradients(y), *below = gradients(y + 1);
        float *sums = summedGradients(), *out = cells(y);
        const ptrdiff_t plane = band.scratchStride;
        for (ptrdiff_t at = 0; at < kCompactAxes * plane; at += plane)
            alongRow(kMargin - 1, [=](int x) {
                const V middle = load<V>(row + at + x);
                store(sums + at + x, (load<V>(above + at + x) + load<V>(below + at + x)) + (middle + middle));
            });
        alongRow(kCompactReach, [=](int x) {
            V values[kCompactAxes], energy = 0.f;
            for (int axis = 0; axis < kCompactAxes; ++axis)
            {
                const float* at = sums + axis * plane + x;
                const V middle = load<V>(at);
                values[axis] = (load<V>(at - 1) + load<V>(at + 1)) + (middle + middle);
                const V size = absolute(values[axis]), root = squareRoot(size);
                store(out + axis * plane + x, root - ifLess(values[axis], 0.f, root + root));
                energy = energy + size;
            }
            store(out + kEnergy * plane + x, energy);
            const V dx = values[0] + (values[2] + values[3]), dy = values[1] + (values[2] - values[3]);
            store(out + kKeyBits * plane + x,
                  ifLess(dx, 0.f, 1.f) + ifLess(dy, 0.f, float(1 << kCompactCells)) +
                      ifLess(absolute(dx), absolute(dy), float(1 << 2 * kCompactCells)));
        });
    }

    struct Hexagon
    {
        const float* at[kCompactCells];
    };

    Hexagon hexagonOf(int y) const
    {
        Hexagon hexagon;
        for (int cell = 0; cell < kCompactCells; ++cell)
            hexagon.at[cell] = cells(y + kCompactOffsets[cell][1]) + kCompactOffsets[cell][0];
        return hexagon;
    }

    void describe(int y) const
    {
        // A central difference doubles the gradient, and the blur multiplies it by 16.
        constexpr float kGradientScale = 32.f * kLabUnit;
        const Hexagon hexagon = hexagonOf(y);
        const uint16_t* pixels = band.image.origin + y * band.image.rowStride;
        uint8_t* out = band.descriptors + (y - band.firstRow) * band.stride * kCompactLength;
        const ptrdiff_t plane = band.scratchStride;
        alongRow(0, [=](int x) {
            V energy = kCompactSoftness * kGradientScale, lab[3];
            for (const float* cell : hexagon.at)
                energy = energy + load<V>(cell + kEnergy * plane + x);
            const V factor = V(kCompactNorm) / squareRoot(energy);
            loadLab(pixels + 4 * x, lab);
            storeDescriptors(V(), out + static_cast<ptrdiff_t>(x) * kCompactLength, [&](int word, V* values) {
                for (int i = 0; i < 4; ++i)
                    if (word < kCompactCells)
                        values[i] = load<V>(hexagon.at[word] + i * plane + x) * factor;
                    else if (i < 2)
                        values[i] =
                            (lab[0] - float(kLabOffset + 50 * kLabUnit)) * (kCompactLightnessGain / kLabUnit);
                    else
                        values[i] = (lab[i - 1] - float(kLabOffset)) * (kCompactChromaGain / kLabUnit);
            });
        });
    }

    void findBuckets(int y) const
    {
        const Hexagon hexagon = hexagonOf(y);
        const uint16_t* pixels = band.image.origin + y * band.image.rowStride;
        int* out = band.buckets + (y - band.firstRow) * band.stride;
        const ptrdiff_t plane = band.scratchStride;
        alongRow(0, [=](int x) {
            V key = 0.f, lab[3];
            for (int cell = kCompactCells - 1; cell >= 0; --cell)
                key = key + key + load<V>(hexagon.at[cell] + kKeyBits * plane + x);
            loadLab(pixels + 4 * x, lab);
            // Chroma counts in steps of 6.4 units, with grey in the middle of one.
            const auto steps = [](const V& chroma) {
                return smaller(larger((chroma - float(kLabOffset)) * (1 / 6.4f / kLabUnit) + 4.5f, V(0.f)),
                               V(8.f));
            };
            storeBucket(out + x, key, steps(lab[1]), steps(lab[2]), band.bucketCount - 1);
        });
    }

    const CompactBand band;
};

} // namespace

void describeCompact(const CompactBand& band)
{
    CompactDescriber<Floats>(band).run();
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
