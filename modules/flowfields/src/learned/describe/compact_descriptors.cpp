// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "compact_descriptors.hpp"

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

void CompactDescriptors::describe(const FramePair& pair, bool isFinest)
{
    CV_INSTRUMENT_REGION();
    std::vector<std::pair<CompactDescriptors*, LabImage>> wanted;
    const LabImage labs[] = {pair.second.lab(), pair.first.lab()};
    // The second frame's are kept longer, and leave no hole in the pool if they are taken first.
    for (const int i : {0, 1})
        if (auto& form = (i == 0 ? pair.second : pair.first).form<CompactDescriptors>();
            form.bytes.empty() || form.takesHalf != isFinest)
        {
            wanted.emplace_back(&form, labs[i]);
            form.allocate(pair.size(), isFinest, pair.pool());
        }
    for (const auto& [form, lab] : wanted)
        form->buckets = pair.pool().take<int>({form->stride(), lab.size().height});
    const int count = static_cast<int>(wanted.size()), height = pair.size().height,
              bandHeight = heightOfBands(height, 8, 64), bands = divUp(height, bandHeight);
    parallelFor(count * bands, [&](int task) {
        const int top = task % bands * bandHeight;
        wanted[task / bands].first->describeRows(wanted[task / bands].second,
                                                 {top, std::min(top + bandHeight, height)});
    });
    parallelFor(count, [&](int i) { wanted[i].first->fillTable(); });
}

void CompactDescriptors::allocate(Size size, bool isFinest, const BufferPool& pool)
{
    imageSize = size;
    bitsOfColumn = bitsToCount(imageSize.width);
    takesHalf = isFinest;
    // Rows whose length is a power of two would compete for the same cache sets, so each gets two spare
    // pixels.
    const int pixels = static_cast<int>(alignSize(imageSize.width, 32)) + 2;
    bytes = pool.take<uchar>({pixels * kCompactLength, imageSize.height});

    table = pool.take<int>({kBucketSize, 1 << std::clamp(bitsToCount(imageSize.area()) - (isFinest ? 3 : 1),
                                                         0, 3 * kCompactCells)});
    cellBuckets = pool.take<int>(gridSize(size, 2));
}

void CompactDescriptors::describeRows(const LabImage& image, Range rows)
{
    Mat1f scratch(kCompactScratchRows, imageSize.width + 32, 0.f);
    fastest(describeCompactVersions())({image.pixels(), rows.start, rows.size(), bytes[rows.start],
                                        buckets[rows.start], table.rows, stride(), scratch[0], scratch.cols});
    for (int y = divUp(rows.start, 2); 2 * y < rows.end; ++y)
        for (int x = 0; x < cellBuckets.cols; ++x)
            cellBuckets[y][x] = buckets[2 * y][2 * x];
}

void CompactDescriptors::fillTable()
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
    buckets.release();
}

} // namespace cv::flowfields
