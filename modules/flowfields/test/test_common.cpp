// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "frame/frame.hpp"

#include "api/names.hpp"
#include "paper/describe/network.hpp"

#include <fstream>

namespace cv::flowfields {

testing::AssertionResult identical(const Mat& a, const Mat& b)
{
    if (a.size() != b.size() || a.type() != b.type())
        return testing::AssertionFailure() << a.size() << " " << typeToString(a.type()) << " against "
                                           << b.size() << " " << typeToString(b.type());
    for (int y = 0; y < a.rows; ++y)
        if (std::memcmp(a.ptr(y), b.ptr(y), a.cols * a.elemSize()) != 0)
            return testing::AssertionFailure()
                   << "row " << y << " differs; at most by " << norm(a, b, NORM_INF);
    return testing::AssertionSuccess();
}

testing::AssertionResult throwsMentioning(const std::function<void()>& call,
                                          const std::vector<std::string>& parts)
{
    try
    {
        call();
    }
    catch (const std::exception& error)
    {
        for (const std::string& part : parts)
            if (std::string(error.what()).find(part) == std::string::npos)
                return testing::AssertionFailure() << "'" << part << "' is not in: " << error.what();
        return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "nothing was thrown";
}

Mat1f distanceFrom(const Mat2f& flow, Vec2f expected)
{
    Mat1f distances(flow.size());
    std::transform(flow.begin(), flow.end(), distances.begin(), [&](const Vec2f& value) {
        const double distance = norm(value - expected);
        return std::isnan(distance) ? INFINITY : static_cast<float>(distance);
    });
    return distances;
}

double largest(const Mat& values)
{
    return norm(values, NORM_INF);
}

std::pair<Mat, Mat> shiftedPair(Size size, Point shift, int seed)
{
    const Point margin(std::abs(shift.x), std::abs(shift.y));
    const Mat image = deadLeaves(size + Size(2 * margin), seed);
    return {image(Rect(margin, size)).clone(), image(Rect(margin - shift, size)).clone()};
}

Mat randomImage(Size size, int type, RNG& random, double low, double high)
{
    Mat values(size.height, size.width * CV_MAT_CN(type), CV_MAT_DEPTH(type));
    random.fill(values, RNG::UNIFORM, low, high);
    return values.reshape(CV_MAT_CN(type));
}

Mat4w toLab(const Mat& pixels)
{
    return Frame(pixels).lab().matrix();
}

Mat3w toLabChannels(const Mat& pixels)
{
    Mat3w lab;
    cvtColor(toLab(pixels), lab, COLOR_BGRA2BGR);
    return lab;
}

std::string bytesOf(const std::string& path)
{
    std::ostringstream bytes;
    EXPECT_TRUE(bytes << std::ifstream(path, std::ios::binary).rdbuf()) << path;
    return bytes.str();
}

void saveBytes(const std::string& path, const std::string& bytes)
{
    EXPECT_TRUE(std::ofstream(path, std::ios::binary) << bytes << std::flush) << path;
}

std::string Setting::name() const
{
    std::string text = presetNames().names[preset] + "_" + dataTermNames().names[dataTerm];
    std::replace(text.begin(), text.end(), '-', '_');
    return text;
}

std::ostream& operator<<(std::ostream& stream, const Setting& setting)
{
    return stream << setting.name();
}

std::vector<Setting> everySetting()
{
    std::vector<Setting> settings;
    for (int preset = 0; preset < static_cast<int>(presetNames().names.size()); ++preset)
        for (int dataTerm = 1; dataTerm < static_cast<int>(dataTermNames().names.size()); ++dataTerm)
            if ((dataTerm == FlowFields::DATA_COMPACT) == (preset >= FlowFields::PRESET_ACCURATE) &&
                (dataTerm != FlowFields::DATA_CNN || haveNetworks()))
                settings.push_back({preset, dataTerm});
    return settings;
}

std::vector<Setting> testedSettings()
{
    using F = FlowFields;
    if (std::getenv("FLOWFIELDS_LONG_TESTS"))
        return everySetting();
    std::vector<Setting> settings = {{F::PRESET_ORIGINAL, F::DATA_CENSUS},
                                     {F::PRESET_PLUS_FAST, F::DATA_SIFT},
                                     {F::PRESET_PLUS_FAST_X2, F::DATA_CENSUS},
                                     {F::PRESET_ACCURATE, F::DATA_COMPACT},
                                     {F::PRESET_ULTRAFAST, F::DATA_COMPACT}};
    if (std::getenv("FLOWFIELDS_FEW_SETTINGS"))
        return settings;
    settings.insert(settings.end(), {{F::PRESET_REALTIME, F::DATA_COMPACT},
                                     {F::PRESET_BASIC, F::DATA_CENSUS},
                                     {F::PRESET_ORIGINAL, F::DATA_SIFT_FLOW},
                                     {F::PRESET_PLUS, F::DATA_SIFT},
                                     {F::PRESET_PLUS_FAST_X2, F::DATA_SIFT},
                                     {F::PRESET_PLUS_FAST_X2, F::DATA_SIFT_FLOW}});
    if (haveNetworks())
        settings.push_back({F::PRESET_PLUS_FAST_X2, F::DATA_CNN});
    return settings;
}

ScratchFolder::ScratchFolder() : path(tempfile())
{
    std::filesystem::create_directories(path);
}

ScratchFolder::~ScratchFolder()
{
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
}

std::string ScratchFolder::operator/(const std::string& name) const
{
    const std::filesystem::path file = path / std::filesystem::u8path(name);
    std::filesystem::create_directories(file.parent_path());
    return file.string();
}

} // namespace cv::flowfields
