// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The library's stages around the network, as plain functions that stages.py calls. The training thereby sees
// what the product sees. Clues are H x W x channels, and flows 2 x H x W, all in floats.
#include "api/presets.hpp"
#include "flow/compute_flow.hpp"
#include "flow/sensor_patterns.hpp"
#include "frame/contrast.hpp"
#include "learned/cascade.hpp"
#include "learned/fit/affine_fit.hpp"
#include "learned/fit/fit_clues.hpp"

namespace cv::flowfields {
namespace {

/// A pair whose cascade has stopped before the fit of one level.
struct Lesson
{
    BufferPool pool;
    std::shared_ptr<FitNetwork> network;
    std::unique_ptr<Cascade> cascade;
    int level = 0;
    FitInput input;
};

Plan planOfPreset(int preset, const Lesson& lesson)
{
    Options options = presetOptions(preset, FlowFields::DATA_DEFAULT);
    options.cascade.network = lesson.network;
    return planOf(options);
}

/// `pixels` are 8-bit BGR. `missing` may be null.
Frame frameOf(uchar* pixels, uchar* missing, Size size, const Lesson& lesson)
{
    return {Mat(size, CV_8UC3, pixels).clone(),
            missing ? Mat1b(size.height, size.width, missing).clone() : Mat1b(), lesson.pool};
}

void copyPlanes(const CellPlanes& planes, int count, float* out)
{
    for (int k = 0; k < count; ++k)
        for (int y = 0; y < planes.size().height; ++y)
            out = std::copy_n(planes.row(y, k), planes.size().width, out);
}

CellPlanes planesFrom(const float* values, int count, Lesson& lesson)
{
    const Size cells = lesson.input.fields[0].forward.size();
    CellPlanes planes(cells, count, lesson.pool);
    for (int k = 0; k < count; ++k)
        for (int y = 0; y < cells.height; ++y, values += cells.width)
            std::copy_n(values, cells.width, planes.row(y, k));
    return planes;
}

void copyClues(const Activations& clues, float* out)
{
    const int channels = 2 * clues.planes(), width = clues.size().width;
    for (int y = 0; y < clues.size().height; ++y, out += static_cast<ptrdiff_t>(width) * channels)
        for (int c = 0; c < channels; ++c)
        {
            const int* row = clues.row(y, c / 2);
            for (int x = 0; x < width; ++x)
                out[x * channels + c] = static_cast<float>(channelOf(row[x], c % 2)) / (1 << kActivationBits);
        }
}

} // namespace

extern "C" {

CV_EXPORTS void* newLesson()
{
    setNumThreads(0);
    return new Lesson;
}

CV_EXPORTS const char* clueLines()
{
    static const std::string lines = FitNetwork::clueLines();
    return lines.c_str();
}

CV_EXPORTS int pyramidLevelOf(int preset)
{
    return presetOptions(preset, FlowFields::DATA_DEFAULT).pyramidLevel;
}

CV_EXPORTS void setWeights(void* lesson, const char* bytes, int count)
{
    static_cast<Lesson*>(lesson)->network = std::make_shared<FitNetwork>(std::string_view(bytes, count));
}

/// What the library does with a NaN.
CV_EXPORTS void fillMissing(uchar* pixels, uchar* missing, int width, int height)
{
    Mat frame(height, width, CV_8UC3, pixels);
    fillSmoothly(Mat1b(height, width, missing), frame);
}

/// Runs a preset's own plan up to the fit of one of its cascade's levels, and says whether a level lies above
/// that.
CV_EXPORTS int startPair(void* handle, uchar* first, uchar* second, uchar* firstMissing, uchar* secondMissing,
                         int width, int height, int preset, int level, int hasCoarserLevels,
                         int mayStandStill, int seed)
{
    Lesson& lesson = *static_cast<Lesson*>(handle);
    Plan plan = planOfPreset(preset, lesson);
    plan.cascade.randomSeed = seed;
    plan.cascade.coarserLevels = hasCoarserLevels ? plan.cascade.coarserLevels : level;
    FramePair pair = withFullContrast({frameOf(first, firstMissing, {width, height}, lesson),
                                       frameOf(second, secondMissing, {width, height}, lesson)})
                         .level(plan.level);
    pair.mayStandStill = mayStandStill != 0;
    lesson.cascade =
        std::make_unique<Cascade>(plan.alignsFrames ? withoutFixedPatterns(pair) : pair, plan.cascade);
    lesson.cascade->runTo(level + 1);
    lesson.input = lesson.cascade->prepare(lesson.level = level);
    return !lesson.input.prior.empty();
}

/// A whole call. `flow` is H x W x 2.
CV_EXPORTS void calcFlow(void* handle, uchar* first, uchar* second, int width, int height, int preset,
                         Vec2f* flow)
{
    const Lesson& lesson = *static_cast<Lesson*>(handle);
    const FramePair pair{frameOf(first, nullptr, {width, height}, lesson),
                         frameOf(second, nullptr, {width, height}, lesson)};
    const Mat2f found = computeFlow(pair, planOfPreset(preset, lesson), {}).forward;
    std::copy_n(found[0], found.total(), flow);
}

CV_EXPORTS void readScale(void* lesson, int scale, float* clues, float* flow)
{
    const FitInput& input = static_cast<Lesson*>(lesson)->input;
    copyClues(input.fieldClues[scale], clues);
    copyPlanes(input.fields[scale].forward, 2, flow);
}

/// Leaves `flow` as it is if there is no coarser level.
CV_EXPORTS void readPrior(void* lesson, float* clues, float* flow)
{
    const FitInput& input = static_cast<Lesson*>(lesson)->input;
    copyClues(input.priorClues, clues);
    copyPlanes(input.prior, 2, flow);
}

/// `fit` has the support as its third plane.
CV_EXPORTS void readRoundClues(void* handle, const float* fit, float* fine, float* wide)
{
    Lesson& lesson = *static_cast<Lesson*>(handle);
    const FitState clues = cluesOfFit(lesson.input, planesFrom(fit, kSupport + 1, lesson), lesson.pool);
    copyClues(clues.fine, fine);
    copyClues(clues.wide, wide);
}

/// `ratings` are the first two. `flow` has the level's pixels.
CV_EXPORTS void refineFit(void* handle, const float* fit, const float* ratings, int keepsAll, float* flow)
{
    Lesson& lesson = *static_cast<Lesson*>(handle);
    copyPlanes(lesson.cascade->refine(
                   lesson.level, {planesFrom(fit, 2, lesson), planesFrom(ratings, 2, lesson)}, keepsAll != 0),
               2, flow);
}
}

} // namespace cv::flowfields
