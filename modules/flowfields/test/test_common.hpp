// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef FLOWFIELDS_TEST_COMMON_HPP
#define FLOWFIELDS_TEST_COMMON_HPP

#ifdef __OPENCV_BUILD
// OpenCV's tree brings its own, older GoogleTest.
#include <opencv2/ts.hpp>
#define INSTANTIATE_TEST_SUITE_P INSTANTIATE_TEST_CASE_P
#else
#include <gtest/gtest.h>
#endif

#include "dead_leaves.hpp"

#include <opencv2/flowfields.hpp>
#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

#include <filesystem>
#include <functional>

namespace flowfields::io {
}

namespace cv::flowfields {

// Here the name flowfields alone means this namespace.
namespace io = ::flowfields::io;

using optflow::FlowFields;
#ifdef __OPENCV_BUILD
using opencv_test::required_opencv_test_namespace;
#endif

/// Same size, type and bytes.
testing::AssertionResult identical(const Mat& a, const Mat& b);

/// Whether the call throws an exception whose message has all of the parts.
testing::AssertionResult throwsMentioning(const std::function<void()>& call,
                                          const std::vector<std::string>& parts);

/// The endpoint error of each pixel against one flow.
Mat1f distanceFrom(const Mat2f& flow, Vec2f expected);
double largest(const Mat& values);

/// A textured frame, and the same moved by whole pixels.
std::pair<Mat, Mat> shiftedPair(Size size, Point shift, int seed = 1);

Mat randomImage(Size size, int type, RNG& random, double low = 0, double high = 256);

/// The pixels of a Frame in fixed-point Lab, and the same without the fourth value.
Mat4w toLab(const Mat& pixels);
Mat3w toLabChannels(const Mat& pixels);

std::string bytesOf(const std::string& path);
void saveBytes(const std::string& path, const std::string& bytes);

struct Setting
{
    int preset, dataTerm;

    Ptr<FlowFields> create() const { return FlowFields::create(preset, dataTerm); }
    /// REALTIME with its own data term sees the frames at half the size that any other setting does, so its
    /// scenes are twice as large.
    int coarseness() const { return create()->getPyramidLevel() > 1 ? 2 : 1; }
    /// Such as plus_fast_sift.
    std::string name() const;
};
std::ostream& operator<<(std::ostream& stream, const Setting& setting);

/// Every preset with every data term.
std::vector<Setting> everySetting();
/// Each preset and each data term at least once. With FLOWFIELDS_LONG_TESTS set it is every setting, and with
/// FLOWFIELDS_FEW_SETTINGS five that reach every stage.
std::vector<Setting> testedSettings();

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is the name of a type.
#define FOR_SETTINGS(Suite)                                                                                  \
    using Suite = testing::TestWithParam<Setting>;                                                           \
    INSTANTIATE_TEST_SUITE_P(All, Suite, testing::ValuesIn(testedSettings()),                                \
                             testing::PrintToStringParamName())
// NOLINTEND(bugprone-macro-parentheses)

/// Sets OpenCV's number of threads while it lives.
class ThreadCount
{
public:
    explicit ThreadCount(int threads) { setNumThreads(threads); }
    ThreadCount(const ThreadCount&) = delete;
    ThreadCount& operator=(const ThreadCount&) = delete;
    ~ThreadCount() { setNumThreads(previous); }

private:
    int previous = getNumThreads();
};

/// A new folder that is removed with its contents.
class ScratchFolder
{
public:
    ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder();

    /// The path of a file in it. The file's folders are created.
    std::string operator/(const std::string& name) const;

    const std::filesystem::path path;
};

} // namespace cv::flowfields

#endif
