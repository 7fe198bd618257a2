// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "lean_descriptors.hpp"

#include "../../common/parallel.hpp"

#include <cstring>

namespace cv::flowfields {
namespace {

int bitsToCount(int count)
{
    int bits = 0;
    while ((count - 1) >> bits > 0)
        ++bits;
    return bits;
}

} // namespace

LeanDescriptors::LeanDescriptors(const LabImage& image, bool isFinest, BufferPool& pool)
    : imageSize(image.size()), bitsOfColumn(bitsToCount(imageSize.width))
{
    // Rows whose length is a power of two would compete for the same cache sets, so each gets two spare
    // pixels.
    const int pixels = static_cast<int>(alignSize(imageSize.width, 32)) + 2;
    bytes = pool.take<uchar>({pixels * kLeanLength, imageSize.height});
    buckets = pool.take<int>({pixels, imageSize.height});
    table = pool.take<int>({kBucketSize, 1 << std::clamp(bitsToCount(imageSize.area()) - (isFinest ? 3 : 1),
                                                         0, 3 * kLeanCells)});
    LeanKernel* kernel = fastest(describeLeanVersions());
    parallelForBands(imageSize.height, heightOfBands(imageSize.height, 8, 64), [&](Range rows) {
        Mat1f scratch(kLeanScratchRows, imageSize.width + 32, 0.f);
        kernel({image.pixels(), rows.start, rows.size(), bytes[rows.start], buckets[rows.start], pixels,
                scratch[0], scratch.cols});
        turnKeysIntoBuckets(rows);
    });
    fillTable(isFinest);
}

void LeanDescriptors::turnKeysIntoBuckets(Range rows)
{
    // The bucket also depends on the chroma, so that the many pixels of the background do not push those of a
    // small coloured object out of the table. Chroma counts in steps of 8 units, with grey in the middle of
    // one. Lightness is left out, since it changes with the exposure.
    const int width = imageSize.width, mask = table.rows - 1;
    for (int y = rows.start; y < rows.end; ++y)
    {
        const uchar* chroma = at(0, y) + kLeanLength - 2;
        int* keys = buckets[y];
        for (int x = 0; x < width; ++x, chroma += kLeanLength)
            keys[x] =
                (keys[x] ^ (((chroma[0] + 16) >> 5) * 0x2B5D3 + ((chroma[1] + 16) >> 5) * 0x1C6A7D)) & mask;
    }
}

void LeanDescriptors::fillTable(bool takesHalf)
{
    int* places = table[0];
    std::memset(places, 0, table.total() * sizeof(int));
    const int width = imageSize.width;
    for (int y = 0; y < imageSize.height; ++y)
    {
        // The table takes four rows of every eight. The search looks up every fourth row, so whatever the
        // motion, every second of those rows has its match in the table.
        if (takesHalf && y % 8 >= 4)
            continue;
        const int *bucket = buckets[y], row = y << bitsOfColumn;
        for (int x = 0; x < width; ++x)
            places[bucket[x] * kBucketSize + (x + 2 * y) % kBucketSize] = row + x;
    }
}

} // namespace cv::flowfields
