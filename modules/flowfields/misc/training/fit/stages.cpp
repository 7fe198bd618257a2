// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The library's stages around the network, as plain functions that stages.py calls. The training thereby sees
// what the product sees. Clues are H x W x channels, and flows 2 x H x W, all in floats.
#include "frame/contrast.hpp"
#include "learned/cascade.hpp"
#include "learned/fit/affine_fit.hpp"
#include "learned/fit/fit_clues.hpp"

namespace cv::flowfields {
namespace {

/// A pair whose cascade has stopped before the fit of its finest level.
struct Lesson
{
    BufferPool pool;
    std::shared_ptr<FitNetwork> network;
    std::unique_ptr<Cascade> cascade;
    FitInput input;
};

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

CV_EXPORTS void setWeights(void* lesson, const uchar* bytes, int count)
{
    static_cast<Lesson*>(lesson)->network = std::make_shared<FitNetwork>(bytes, count);
}

/// The frames are 8-bit BGR.
CV_EXPORTS void startPair(void* handle, uchar* first, uchar* second, int width, int height, int pyramidLevel,
                          int coarserLevels, int searchPasses, int seed)
{
    Lesson& lesson = *static_cast<Lesson*>(handle);
    const auto frameOf = [&](uchar* pixels) {
        return Frame(Mat(height, width, CV_8UC3, pixels), {}, lesson.pool).detached();
    };
    lesson.cascade =
        std::make_unique<Cascade>(withFullContrast({frameOf(first), frameOf(second)}).level(pyramidLevel),
                                  CascadeOptions{coarserLevels,
                                                 searchPasses,
                                                 kFitRounds,
                                                 {optflow::FlowFields::REFINEMENT_COLOR_FAST, 3},
                                                 seed,
                                                 lesson.network});
    lesson.cascade->runTo(1);
    lesson.input = lesson.cascade->prepare(0);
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
    copyPlanes(lesson.cascade->refine(0, {planesFrom(fit, 2, lesson), planesFrom(ratings, 2, lesson)},
                                      keepsAll != 0),
               2, flow);
}
}

} // namespace cv::flowfields
