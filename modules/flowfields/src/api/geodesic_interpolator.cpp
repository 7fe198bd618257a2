// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The geodesic interpolation as a public SparseMatchInterpolator.
#include "../precomp.hpp"

#include "../frame/input.hpp"

#include "../paper/interpolate/geodesic.hpp"
#include "outputs.hpp"

#include <opencv2/flowfields.hpp>

namespace cv::flowfields {
namespace {

/// A flow this long is a marker for "unknown", and would overflow the fit.
constexpr float kLongestFlow = 1e7f;
/// The caller has found matches in this frame, so its size needs no limit but that an int can count its
/// pixels.
constexpr float kMostMegapixels = 1000;

Mat2f pointsOf(InputArray points, const char* name)
{
    if (points.empty())
        return {};
    const Mat values = points.getMat().clone();
    const int count = values.checkVector(2);
    if (count < 0)
        CV_Error_(Error::StsBadArg, ("%s is %dx%d %s: pass a vector of points or an N x 2 array", name,
                                     values.cols, values.rows, typeToString(values.type()).c_str()));
    Mat2f result;
    values.reshape(2, count).convertTo(result, CV_32F);
    return result;
}

class GeodesicInterpolator final : public ximgproc::SparseMatchInterpolator
{
public:
    void interpolate(InputArray fromImage, InputArray fromPoints, InputArray, InputArray toPoints,
                     OutputArray denseFlow) override
    {
        const Frame frame = prepareFrames(fromImage, fromImage, kMostMegapixels).first;
        const Mat2f from = pointsOf(fromPoints, "from_points"), to = pointsOf(toPoints, "to_points");
        if (from.rows != to.rows)
            CV_Error_(Error::StsUnmatchedSizes,
                      ("from_points has %d points but to_points has %d: pass one of each per match",
                       from.rows, to.rows));
        checkOutput(denseFlow, "dense_flow", CV_32FC2, frame.size());
        Matches given;
        for (int i = 0; i < from.rows; ++i)
            given.add(from(i), to(i));
        const Matches matches = given.filtered([&](int i) {
            return staysInFrame({}, given.from[i], frame.size()) && norm(given.flow(i)) < kLongestFlow;
        });
        writeOutput(interpolateGeodesically(frame.lab().matrix(), {}, matches, GeodesicOptions()), denseFlow);
    }

    String getDefaultName() const override { return "SparseMatchInterpolator_Geodesic"; }
};

} // namespace
} // namespace cv::flowfields

cv::Ptr<cv::ximgproc::SparseMatchInterpolator> cv::optflow::createGeodesicInterpolator()
{
    return makePtr<flowfields::GeodesicInterpolator>();
}
