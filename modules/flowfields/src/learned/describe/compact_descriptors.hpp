// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../frame/frame_pair.hpp"
#include "compact_kernel.hpp"

namespace cv::flowfields {

/// The compact descriptor of every pixel of an image. compact_kernel.hpp says what it holds.
class CompactDescriptors
{
public:
    /// Pixels in a bucket of the hash table.
    static constexpr int kBucketSize = 4;

    /// Gives both frames their descriptors as a form, unless they have them. Their pixels are also sorted
    /// into a hash table, in which look-alikes, which are pixels with similar descriptors, tend to share a
    /// bucket. The table of the finest level that is searched would not fit into the cache, so it is smaller
    /// and takes half of the rows.
    static void describe(const FramePair& pair, bool isFinest);

    Size size() const { return imageSize; }
    /// In pixels. A row is padded for a whole vector of cells.
    int stride() const { return bytes.cols / kCompactLength; }
    const uchar* at(int x, int y) const { return bytes[y] + static_cast<ptrdiff_t>(x) * kCompactLength; }

    /// The buckets of a row of cells. They hold for the table of every image of this size.
    const int* bucketsOfCells(int row) const { return cellBuckets[row]; }
    /// Some pixels of a bucket, each as y * 2^columnBits() + x. Places that no pixel took hold 0.
    const int* pixelsIn(int bucket) const { return table[bucket]; }
    int columnBits() const { return bitsOfColumn; }

private:
    void allocate(Size size, bool isFinest, const BufferPool& pool);
    void describeRows(const LabImage& image, Range rows);
    void fillTable();

    Size imageSize;
    int bitsOfColumn = 0;
    bool takesHalf = false;
    Mat1b bytes;
    Mat1i table, cellBuckets;
    /// Of all pixels, until the table is filled.
    Mat1i buckets;
};

KernelVersions<CompactKernel> describeCompactVersions();

} // namespace cv::flowfields
