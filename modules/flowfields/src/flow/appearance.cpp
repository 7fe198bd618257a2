// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "appearance.hpp"

#include "../common/parallel.hpp"

#include <opencv2/imgproc.hpp>

#include <array>

namespace cv::flowfields {
namespace {

/// Patches around both ends of the matches are compared by their cores, so that they can be blurred.
constexpr int kPatchSide = 32, kCoreSide = 16, kLeastPatches = 12, kMostPatches = 160;
/// A change of exposure counts from this many grey levels on, as a root mean square.
constexpr double kLeastFlicker = 6;
/// Sharpness is compared by the logarithm of the ratio of the gradients' energies. Above the first value a
/// frame is blurred, until the logarithm is below the second.
constexpr double kUnlike = 0.4, kAlike = 0.1;
/// Gradients are measured after this blur, in pixels, which keeps most noise out of them.
constexpr double kBaseBlur = 1, kMostBlur = 6;

/// The patches of each frame with 8 bits, one below the other.
struct Patches
{
    Mat first, second;
};

Patches patchesOf(const FramePair& frames, const Matches& matches)
{
    const Rect frame(Point(), frames.first.size());
    const auto around = [](Point centre) {
        return Rect(centre.x - kPatchSide / 2, centre.y - kPatchSide / 2, kPatchSide, kPatchSide);
    };
    std::vector<Mat> own, others;
    for (int i = 0; i < matches.size(); i += divUp(matches.size(), kMostPatches))
        if (const Rect from = around(matches.from[i]), to = around(matches.to[i]);
            (from & frame) == from && (to & frame) == to)
        {
            own.push_back(frames.first.bytes()(from));
            others.push_back(frames.second.bytes()(to));
        }
    Patches patches;
    vconcat(own, patches.first);
    vconcat(others, patches.second);
    return patches;
}

/// The matrix for cv::transform that gives the second frame's channels the first's mean and contrast. Empty
/// if it would change little.
Mat exposureChange(const Patches& patches)
{
    Scalar means[2], deviations[2];
    for (int i = 0; i < 2; ++i)
    {
        // Exposure is compared by the means over half a patch, which a difference in sharpness does not
        // change.
        Mat coarse;
        resize(i == 0 ? patches.first : patches.second, coarse, Size(), 2. / kPatchSide, 2. / kPatchSide,
               INTER_AREA);
        meanStdDev(coarse, means[i], deviations[i]);
    }
    const int channels = patches.first.channels();
    Mat1d change(channels, channels + 1, 0.);
    double squares = 0;
    for (int c = 0; c < channels; ++c)
    {
        // Where the patches are all alike, only their mean says something.
        constexpr double kDoubt = 3;
        const double gain = (deviations[0][c] + kDoubt) / (deviations[1][c] + kDoubt);
        change(c, c) = gain;
        change(c, channels) = means[0][c] - gain * means[1][c];
        squares += std::pow(means[0][c] - means[1][c], 2) + std::pow(deviations[0][c] - deviations[1][c], 2);
    }
    return squares > channels * kLeastFlicker * kLeastFlicker ? Mat(change) : Mat();
}

/// `variance` is along x and y.
Mat blurredBy(const Mat& image, const Vec2d& variance)
{

    const Vec2d sigma(std::sqrt(variance[0]), std::sqrt(variance[1]));
    Mat blurred;
    GaussianBlur(image, blurred, Size(2 * cvCeil(2.5 * sigma[0]) + 1, 2 * cvCeil(2.5 * sigma[1]) + 1),
                 sigma[0], sigma[1], BORDER_REPLICATE);
    return blurred;
}

/// The energy of each patch's gradient along x and y, after a further blur.
std::vector<Vec2d> energiesOf(const Mat& patches, const Vec2d& variance)
{
    constexpr int kRim = (kPatchSide - kCoreSide) / 2, kPatchesPerTask = 10;
    std::vector<Vec2d> energies(patches.rows / kPatchSide);
    parallelForBands(static_cast<int>(energies.size()), kPatchesPerTask, [&](Range some) {
        Mat grey;
        toGrey(patches.rowRange(some.start * kPatchSide, some.end * kPatchSide)).convertTo(grey, CV_32F);
        const Mat blurred = blurredBy(grey, variance + Vec2d::all(kBaseBlur * kBaseBlur));
        for (int i = 0; i < some.size(); ++i)
            for (int axis = 0; axis < 2; ++axis)
            {
                const Rect core(kRim, i * kPatchSide + kRim, kCoreSide, kCoreSide);
                energies[some.start + i][axis] =
                    1 + norm(blurred(core), blurred(core + Point(1 - axis, axis)), NORM_L2SQR);
            }
    });
    return energies;
}

/// How much sharper the first frame is along an axis: the median logarithm of the ratio of the energies, over
/// the stronger half of the patches.
double sharpnessGap(const std::array<std::vector<Vec2d>, 2>& energies, int axis)
{
    std::vector<std::pair<double, double>> patches(energies[0].size());
    for (size_t i = 0; i < patches.size(); ++i)
        patches[i] = {energies[0][i][axis] * energies[1][i][axis],
                      energies[0][i][axis] / energies[1][i][axis]};
    std::sort(patches.begin(), patches.end(), std::greater<>());
    patches.resize(patches.size() / 2);
    std::sort(patches.begin(), patches.end(),
              [](const auto& a, const auto& b) { return a.second < b.second; });
    return std::log(patches[patches.size() / 2].second);
}

/// The variances of the blurs that make the two frames equally sharp.
std::array<Vec2d, 2> equalisingBlurs(const Patches& patches)
{
    std::array<Vec2d, 2> variances;
    std::array<std::vector<Vec2d>, 2> energies = {energiesOf(patches.first, {}),
                                                  energiesOf(patches.second, {})};
    // A blur along one axis weakens the other's gradients too, so it grows in small steps.
    for (double tolerance = kUnlike;; tolerance = kAlike)
    {
        const Vec2d gaps(sharpnessGap(energies, 0), sharpnessGap(energies, 1));
        const int axis = std::abs(gaps[1]) > std::abs(gaps[0]), sharper = gaps[axis] < 0;
        double& variance = variances[sharper][axis];
        if (std::abs(gaps[axis]) < tolerance || variances[1 - sharper][axis] > 0 ||
            variance > kMostBlur * kMostBlur)
            return variances;
        variance = 1.3 * variance + 0.3;
        energies[sharper] = energiesOf(sharper ? patches.second : patches.first, variances[sharper]);
    }
}

} // namespace

bool equaliseAppearance(const Matches& matches, FramePair& pair)
{
    Patches patches = patchesOf(pair, matches);
    if (patches.first.rows < kLeastPatches * kPatchSide)
        return false;
    const Mat change = exposureChange(patches);
    if (!change.empty())
    {
        transform(patches.second, patches.second, change);
        change.col(change.cols - 1) *= levelOf(pair.second.pixels());
        Mat exposed;
        transform(pair.second.pixels(), exposed, change);
        pair.second = pair.second.withPixels(exposed);
    }
    const std::array<Vec2d, 2> blurs = equalisingBlurs(patches);
    for (const auto& [frame, variance] :
         {std::pair(&pair.first, blurs[0]), std::pair(&pair.second, blurs[1])})
        if (variance != Vec2d())
            *frame = frame->withPixels(blurredBy(frame->pixels(), variance));
    return !change.empty() || blurs != std::array<Vec2d, 2>();
}

} // namespace cv::flowfields
