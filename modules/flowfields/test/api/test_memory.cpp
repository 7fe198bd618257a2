// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include <mutex>

namespace cv::flowfields {
namespace {

/// Counts the bytes of the matrices that it has handed out.
class CountingAllocator : public MatAllocator
{
public:
    UMatData* allocate(int dimensions, const int* sizes, int type, void* data, size_t* steps,
                       AccessFlag flags, UMatUsageFlags usage) const override
    {
        UMatData* matrix =
            Mat::getStdAllocator()->allocate(dimensions, sizes, type, data, steps, flags, usage);
        matrix->currAllocator = this;
        const std::lock_guard lock(mutex);
        bytes += matrix->size;
        peak = std::max(peak, bytes);
        return matrix;
    }
    bool allocate(UMatData* matrix, AccessFlag, UMatUsageFlags) const override { return matrix != nullptr; }
    void deallocate(UMatData* matrix) const override
    {
        const std::lock_guard lock(mutex);
        bytes -= matrix->size;
        Mat::getStdAllocator()->deallocate(matrix);
    }

    /// The most bytes during the call, with those that earlier calls have kept.
    size_t peakOf(const std::function<void()>& call)
    {
        const std::unique_ptr<MatAllocator, void (*)(MatAllocator*)> restore(Mat::getDefaultAllocator(),
                                                                             Mat::setDefaultAllocator);
        Mat::setDefaultAllocator(this);
        peak = bytes;
        call();
        return peak;
    }

private:
    mutable std::mutex mutex;
    mutable size_t bytes = 0, peak = 0;
};

TEST(Memory, ThePapersWayNeedsLittleMoreInLaterCalls)
{
    // OpenCV keeps some tables until the process ends, and they return to their allocator then.
    static auto* const allocator = new CountingAllocator;
    const std::pair<Mat, Mat> frames = shiftedPair({192, 128}, {3, 1});
    const Ptr<FlowFields> method = FlowFields::create(FlowFields::PRESET_PLUS_FAST);
    const auto call = [&] {
        Mat flow;
        method->calc(frames.first, frames.second, flow);
    };
    const size_t first = allocator->peakOf(call), later = allocator->peakOf(call);
    EXPECT_GT(first, 100 * frames.first.total());
    EXPECT_LT(later, first + first / 10);
}

} // namespace
} // namespace cv::flowfields
