#include "ranking.hpp"

#include <opencv2/imgproc.hpp>

#include <algorithm>

namespace flowfields::io {
namespace {

struct RankedPixel
{
    float confidence;
    double value;
};

/// The values of the pixels with ground truth, from the most confident to the least. Equally confident pixels
/// share their mean value, so that their order does not matter.
template <typename ValueAt>
std::vector<RankedPixel> ranked(const cv::Mat1f& confidence, const cv::Mat2f& truth, const ValueAt& valueAt)
{
    std::vector<RankedPixel> pixels;
    for (int y = 0; y < truth.rows; ++y)
        for (int x = 0; x < truth.cols; ++x)
            if (!std::isnan(truth(y, x)[0]))
                pixels.push_back({confidence(y, x), valueAt(cv::Point(x, y))});
    std::sort(pixels.begin(), pixels.end(),
              [](const auto& a, const auto& b) { return a.confidence > b.confidence; });
    for (auto first = pixels.begin(), last = first; first != pixels.end(); first = last)
    {
        double sum = 0;
        for (; last != pixels.end() && last->confidence == first->confidence; ++last)
            sum += last->value;
        std::fill(first, last, RankedPixel{first->confidence, sum / static_cast<double>(last - first)});
    }
    return pixels;
}

/// The mean over all n of the mean of the first n values, over the mean of all.
double areaUnderCurve(const std::vector<RankedPixel>& pixels)
{
    double sum = 0, area = 0, count = 0;
    for (const RankedPixel& pixel : pixels)
    {
        sum += pixel.value;
        area += sum / ++count;
    }
    return sum > 0 ? area / sum : NAN;
}

} // namespace

double sparsificationError(const cv::Mat1f& confidence, const cv::Mat2f& flow, const cv::Mat2f& truth)
{
    cv::Mat1f errors(flow.size());
    errors.forEach(
        [&](float& error, const int* at) { error = static_cast<float>(cv::norm(flow(at) - truth(at))); });
    const auto errorAt = [&](cv::Point pixel) { return errors(pixel); };
    return areaUnderCurve(ranked(confidence, truth, errorAt)) -
           areaUnderCurve(ranked(-errors, truth, errorAt));
}

double occlusionAuc(const cv::Mat1f& confidence, const TestPair& pair)
{
    if (pair.visible.empty())
        return NAN;
    double visible = 0, occluded = 0, ordered = 0;
    for (const RankedPixel& pixel :
         ranked(confidence, pair.truth, [&](cv::Point p) { return pair.visible(p) ? 1. : 0.; }))
    {
        ordered += (1 - pixel.value) * (visible + pixel.value / 2);
        visible += pixel.value;
        occluded += 1 - pixel.value;
    }
    return visible > 0 && occluded > 0 ? ordered / (visible * occluded) : NAN;
}

double calibrationError(const cv::Mat1f& confidence, const cv::Mat2f& flow, const TestPair& pair)
{
    constexpr int kBins = 10;
    cv::Vec<double, kBins> gaps;
    double count = 0;
    for (int y = 0; y < pair.visible.rows; ++y)
        for (int x = 0; x < pair.visible.cols; ++x)
            if (!std::isnan(pair.truth(y, x)[0]))
            {
                const bool isRight = pair.visible(y, x) && cv::norm(flow(y, x) - pair.truth(y, x)) < 3;
                gaps[std::clamp(cvFloor(confidence(y, x) * kBins), 0, kBins - 1)] +=
                    confidence(y, x) - (isRight ? 1. : 0.);
                ++count;
            }
    return count > 0 ? cv::norm(gaps, cv::NORM_L1) / count : NAN;
}

cv::Mat1f roundTripConfidence(const cv::Mat2f& forward, const cv::Mat2f& backward)
{
    cv::Mat2f targets(forward.size()), back;
    targets.forEach(
        [&](cv::Vec2f& target, const int* at) { target = forward(at) + cv::Vec2f(cv::Vec2i(at[1], at[0])); });
    cv::remap(backward, back, targets, cv::noArray(), cv::INTER_LINEAR, cv::BORDER_REPLICATE);
    cv::Mat1f confidence(forward.size());
    confidence.forEach([&](float& value, const int* at) {
        const bool isInside = cv::Rect({}, forward.size()).contains(cv::Point2f(targets(at)));
        value = isInside ? static_cast<float>(1 / (1 + cv::norm(forward(at) + back(at)))) : 0.f;
    });
    return confidence;
}

} // namespace flowfields::io
