// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../frame/lab_image.hpp"
#include "lean_kernel.hpp"

namespace cv::flowfields {

/// The lean descriptor of every pixel of an image. lean_kernel.hpp says what it holds.
class LeanDescriptors
{
public:
    /// Pixels in a bucket of the hash table.
    static constexpr int kBucketSize = 4;

    LeanDescriptors() = default;
    /// Describes the image, and sorts its pixels into a hash table. Look-alikes, which are pixels with
    /// similar descriptors, tend to share a bucket. The table of a pyramid's finest level would not fit into
    /// the cache, so it is smaller and takes half of the rows.
    LeanDescriptors(const LabImage& image, bool isFinest, BufferPool& pool);

    Size size() const { return imageSize; }
    /// In pixels. A row is padded for a whole vector of cells.
    int stride() const { return bytes.cols / kLeanLength; }
    const uchar* at(int x, int y) const { return bytes[y] + static_cast<ptrdiff_t>(x) * kLeanLength; }

    /// The bucket of a pixel. It holds for the table of every image of this size.
    int bucketOf(int x, int y) const { return buckets(y, x); }
    /// Some pixels of a bucket, each as y * 2^columnBits() + x. Places that no pixel took hold 0.
    const int* pixelsIn(int bucket) const { return table[bucket]; }
    int columnBits() const { return bitsOfColumn; }

private:
    void turnKeysIntoBuckets(Range rows);
    void fillTable(bool takesHalf);

    Size imageSize;
    int bitsOfColumn = 0;
    Mat1b bytes;
    Mat1i buckets, table;
};

KernelVersions<LeanKernel> describeLeanVersions();

} // namespace cv::flowfields
