// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Turns scenes into what the judge learns from: flowfields_judge_examples SCENE...
//
// Each folder of footage.py gets example.bin. It holds four 32-bit integers (the numbers of clues,
// candidates, rows and columns) and then planes of 16-bit floats: the clues, and at one pixel of each cell
// each candidate's error along x and y, the epipolar line's normal, the truth's distance from that line, and
// whether the pixel is visible. Errors are NaN where the truth is unknown.
#include "api/presets.hpp"
#include "common/hash.hpp"
#include "common/parallel.hpp"
#include "judge/clues.hpp"
#include "pipeline/judgement.hpp"
#include "pipeline/pipeline.hpp"

#include <opencv2/imgcodecs.hpp>

#include <fstream>
#include <iostream>

namespace cv::flowfields {
namespace {

Planes answersOf(const Candidates& candidates, const std::optional<Matx33d>& motion, const Mat2f& truth,
                 const Mat1b& visible)
{
    Planes planes(2 * kCandidateFlows + 4);
    for (Mat1f& plane : planes)
        plane.create(gridSize(truth.size(), kJudgeCell));
    const Matx33d undo = motion.value_or(Matx33d::eye()).inv();
    for (int y = 0; y < planes[0].rows; ++y)
        for (int x = 0; x < planes[0].cols; ++x)
        {
            const auto offset = static_cast<int>(hashCombine(x, y) % (kJudgeCell * kJudgeCell));
            const Point pixel(std::min(x * kJudgeCell + offset % kJudgeCell, truth.cols - 1),
                              std::min(y * kJudgeCell + offset / kJudgeCell, truth.rows - 1));
            const Point2f target =
                norm(truth(pixel)) < 1e9 ? Point2f(pixel) + Point2f(truth(pixel)) : Point2f(NAN, NAN);
            const Vec3d aligned = undo * Vec3d(target.x, target.y, 1);
            for (int i = 0; i < kCandidateFlows; ++i)
                for (int axis = 0; axis < 2; ++axis)
                    planes[2 * i + axis](y, x) =
                        static_cast<float>(Vec2f(Point2f(pixel))[axis] + candidates.flows[i](pixel)[axis] -
                                           aligned[axis] / aligned[2]);
            const EpipolarLine line = candidates.lines.lineOf(pixel);
            const float rest[] = {line.normal.x, line.normal.y,
                                  line.distanceOf(Point2d(aligned[0], aligned[1]) / aligned[2]),
                                  visible(pixel) ? 1.f : 0.f};
            for (int i = 0; i < 4; ++i)
                planes[2 * kCandidateFlows + i](y, x) = rest[i];
        }
    return planes;
}

void writeExample(const std::string& scene)
{
    const Options options = presetOptions(FlowFields::PRESET_ACCURATE, FlowFields::DATA_DEFAULT);
    const FramePair frames =
        prepareFrames(imread(scene + "/first.png"), imread(scene + "/second.png"), options.maxMegapixels);
    const Alignment alignment = prepareFlow(frames, {}, options);
    FeatureCache unused;
    const Candidates candidates = candidatesOf(flowsOfLevels(alignment, options, unused), options);
    const Planes clues = cluesOf(candidates);
    const Planes answers = answersOf(candidates, alignment.motion, readOpticalFlow(scene + "/truth.flo"),
                                     imread(scene + "/visible.png", IMREAD_GRAYSCALE));

    std::ofstream file(scene + "/example.bin", std::ios::binary);
    const int32_t header[] = {static_cast<int32_t>(clues.size()), kCandidateFlows, clues[0].rows,
                              clues[0].cols};
    file.write(reinterpret_cast<const char*>(header), sizeof header);
    for (const Planes& planes : {clues, answers})
        for (const Mat1f& plane : planes)
        {
            Mat halves;
            plane.convertTo(halves, CV_16F);
            file.write(halves.ptr<char>(), static_cast<std::streamsize>(2 * halves.total()));
        }
    if (!file.flush())
        CV_Error(Error::StsError, scene + "/example.bin cannot be written");
}

} // namespace
} // namespace cv::flowfields

int main(int argc, char** argv)
{
    try
    {
        // One scene per thread keeps the processors busier than one scene after another does.
        cv::flowfields::parallelFor(argc - 1, [&](int i) { cv::flowfields::writeExample(argv[i + 1]); });
        return 0;
    }
    catch (const std::exception& error)
    {
        std::cerr << error.what() << "\n";
        return 1;
    }
}
