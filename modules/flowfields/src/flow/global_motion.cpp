// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "global_motion.hpp"

#include "../common/opencv_geometry.hpp"

#include <opencv2/flowfields.hpp>
#include <opencv2/imgproc.hpp>

namespace cv::flowfields {
namespace {

constexpr int kLeastMatches = 10;
/// Enough to find a homography of a quarter of the keypoints.
constexpr int kTrials = 1000;
/// In pixels. It is loose, since the motion need only undo most of the rotation.
constexpr double kTolerance = 4;
constexpr double kHomographyAdvantage = 1.3;
/// Keypoints are looked for in frames of at most this many pixels.
constexpr double kKeypointPixels = 150e3;

struct Fit
{
    Matx33d motion = Matx33d::eye();
    int inliers = 0;
};

/// The change of the target per pixel, at a point.
Matx22d jacobianAt(const Matx33d& motion, Point2f point)
{
    const Point2d target = mapped(motion, point);
    const double depth = (motion * Vec3d(point.x, point.y, 1))[2];
    return Matx22d(motion(0, 0) - target.x * motion(2, 0), motion(0, 1) - target.x * motion(2, 1),
                   motion(1, 0) - target.y * motion(2, 0), motion(1, 1) - target.y * motion(2, 1)) *
           (1 / depth);
}

/// No corner of the frame is mirrored, near the horizon, or scaled by more than a camera would.
bool isPlausible(const Matx33d& motion, Size size)
{
    for (const Point corner : {Point(), Point(size.width, 0), Point(0, size.height), Point(size)})
    {
        const Matx22d jacobian = jacobianAt(motion, corner);
        const double area = determinant(jacobian);
        if (!((motion * Vec3d(corner.x, corner.y, 1))[2] > 0.2 && area > 1. / 16 && area < 16 &&
              jacobian.dot(jacobian) < 6 * area))
            return false;
    }
    return true;
}

/// An affine motion, unless a homography explains kHomographyAdvantage times as many matches.
Fit fitMotion(const Matches& matches, Size size)
{
    Fit best;
    if (matches.size() < kLeastMatches)
        return best;
    const auto consider = [&](const Mat& model, const Mat& inliers, double factor) {
        if (model.empty())
            return;
        Matx33d motion = Matx33d::eye();
        std::copy(model.begin<double>(), model.end<double>(), motion.val);
        if (const int count = countNonZero(inliers);
            count > factor * best.inliers && isPlausible(motion, size))
            best = {motion, count};
    };
    // Both draw their samples from a generator with a fixed seed.
    Mat inliers;
    const Mat affine = estimateAffine2D(matches.from, matches.to, inliers, RANSAC, kTolerance, kTrials);
    consider(affine, inliers, 1);
    const Mat homography = findHomography(matches.from, matches.to, RANSAC, kTolerance, inliers, kTrials);
    consider(homography, inliers, kHomographyAdvantage);
    return best;
}

Matches keypointMatches(const Mat1b& first, const Mat1b& second)
{
    constexpr float kDistinct = 0.8f;
    std::vector<KeyPoint> from, to;
    Mat fromDescriptors, toDescriptors;
    // A low contrast threshold, since the strongest are kept anyway.
    const Ptr<SIFT> sift = SIFT::create(1000, 3, 0.01);
    sift->detectAndCompute(first, noArray(), from, fromDescriptors);
    sift->detectAndCompute(second, noArray(), to, toDescriptors);
    Matches matches;
    if (from.size() < kLeastMatches || to.size() < kLeastMatches)
        return matches;
    std::vector<std::vector<DMatch>> nearest;
    BFMatcher().knnMatch(fromDescriptors, toDescriptors, nearest, 2);
    for (const std::vector<DMatch>& two : nearest)
        if (two[0].distance < kDistinct * two[1].distance)
            matches.add(from[two[0].queryIdx].pt, to[two[0].trainIdx].pt);
    return matches;
}

} // namespace

std::optional<Matx33d> motionOfKeypoints(const FramePair& frames)
{
    constexpr int kLeastKeypointSide = 24;
    const Size size = frames.first.size();
    const double scale = std::min(1., std::sqrt(kKeypointPixels / size.area()));
    if (scale * std::min(size.width, size.height) < kLeastKeypointSide)
        return {};
    Mat1b first, second;
    resize(toGrey(frames.first.bytes()), first, Size(), scale, scale, INTER_AREA);
    resize(toGrey(frames.second.bytes()), second, Size(), scale, scale, INTER_AREA);
    const Fit fit = fitMotion(keypointMatches(first, second), first.size());
    if (fit.inliers < kLeastMatches)
        return {};
    const Matx33d shrink(scale, 0, 0, 0, scale, 0, 0, 0, 1);
    return shrink.inv() * fit.motion * shrink;
}

double distortionOf(const Matx33d& motion, Size frameSize)
{
    return norm(jacobianAt(motion, Point(frameSize / 2)) - Matx22d::eye()) / std::sqrt(2.);
}

} // namespace cv::flowfields
