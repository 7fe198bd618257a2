// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The library's stages around the network, as plain functions that stages.py calls. The training thereby sees
// what the product sees. Cues are H x W x channels, and flows 2 x H x W, all in floats.
#include "api/presets.hpp"
#include "flow/compute_flow.hpp"
#include "flow/sensor_patterns.hpp"
#include "frame/contrast.hpp"
#include "learned/cascade.hpp"
#include "learned/fit/affine_fit.hpp"
#include "learned/fit/fit_cues.hpp"

namespace cv::flowfields {
namespace {

/// A pair whose cascade has stopped before the fit of one level.
struct Sample
{
    BufferPool pool;
    std::shared_ptr<FitNetwork> network;
    std::unique_ptr<Cascade> cascade;
    int level = 0;
    FitInput input;
};

Plan planOfPreset(int preset, const Sample& sample)
{
    Options options = presetOptions(preset, FlowFields::DATA_DEFAULT);
    options.cascade.network = sample.network;
    return planOf(options);
}

/// `pixels` are 8-bit BGR. `missing` may be null.
Frame frameOf(uchar* pixels, uchar* missing, Size size, const Sample& sample)
{
    return {Mat(size, CV_8UC3, pixels).clone(),
            missing ? Mat1b(size.height, size.width, missing).clone() : Mat1b(), sample.pool};
}

void copyPlanes(const CellPlanes& planes, int count, float* out)
{
    for (int k = 0; k < count; ++k)
        for (int y = 0; y < planes.size().height; ++y)
            out = std::copy_n(planes.row(y, k), planes.size().width, out);
}

CellPlanes planesFrom(const float* values, int count, Sample& sample)
{
    const Size cells = sample.input.fields[0].forward.size();
    CellPlanes planes(cells, count, sample.pool);
    for (int k = 0; k < count; ++k)
        for (int y = 0; y < cells.height; ++y, values += cells.width)
            std::copy_n(values, cells.width, planes.row(y, k));
    return planes;
}

void copyCues(const Activations& cues, float* out)
{
    const int channels = 2 * cues.planes(), width = cues.size().width;
    for (int y = 0; y < cues.size().height; ++y, out += static_cast<ptrdiff_t>(width) * channels)
        for (int c = 0; c < channels; ++c)
        {
            const int* row = cues.row(y, c / 2);
            for (int x = 0; x < width; ++x)
                out[x * channels + c] = static_cast<float>(channelOf(row[x], c % 2)) / (1 << kActivationBits);
        }
}

} // namespace

extern "C" {

CV_EXPORTS void* newSample()
{
    setNumThreads(0);
    return new Sample;
}

CV_EXPORTS const char* cueLines()
{
    static const std::string lines = FitNetwork::cueLines();
    return lines.c_str();
}

CV_EXPORTS int pyramidLevelOf(int preset)
{
    return presetOptions(preset, FlowFields::DATA_DEFAULT).pyramidLevel;
}

CV_EXPORTS void setWeights(void* sample, const char* bytes, int count)
{
    static_cast<Sample*>(sample)->network = std::make_shared<FitNetwork>(std::string_view(bytes, count));
}

/// What the library does with a NaN.
CV_EXPORTS void fillMissing(uchar* pixels, uchar* missing, int width, int height)
{
    Mat frame(height, width, CV_8UC3, pixels);
    fillSmoothly(Mat1b(height, width, missing), frame);
}

/// Runs a preset's own plan up to the fit of one of its cascade's levels.
CV_EXPORTS void startPair(void* handle, uchar* first, uchar* second, uchar* firstMissing,
                          uchar* secondMissing, int width, int height, int preset, int level,
                          int hasCoarserLevels, int mayStandStill, int seed)
{
    Sample& sample = *static_cast<Sample*>(handle);
    Plan plan = planOfPreset(preset, sample);
    plan.cascade.randomSeed = seed;
    plan.cascade.coarserLevels = hasCoarserLevels ? plan.cascade.coarserLevels : level;
    FramePair pair = withFullContrast({frameOf(first, firstMissing, {width, height}, sample),
                                       frameOf(second, secondMissing, {width, height}, sample)})
                         .level(plan.level);
    pair.mayStandStill = mayStandStill != 0;
    sample.cascade =
        std::make_unique<Cascade>(plan.alignsFrames ? withoutFixedPatterns(pair) : pair, plan.cascade);
    sample.cascade->runTo(level + 1);
    sample.input = sample.cascade->prepare(sample.level = level);
}

/// A whole call. `flow` is H x W x 2, and `confidence` H x W.
CV_EXPORTS void calcFlow(void* handle, uchar* first, uchar* second, int width, int height, int preset,
                         Vec2f* flow, float* confidence)
{
    const Sample& sample = *static_cast<Sample*>(handle);
    const FramePair pair{frameOf(first, nullptr, {width, height}, sample),
                         frameOf(second, nullptr, {width, height}, sample)};
    Extras extras;
    extras.confidence = true;
    const DenseFlow found = computeFlow(pair, planOfPreset(preset, sample), extras);
    std::copy(found.forward.begin(), found.forward.end(), flow);
    std::copy(found.confidence.begin(), found.confidence.end(), confidence);
}

CV_EXPORTS void readScale(void* sample, int scale, float* cues, float* flow)
{
    const FitInput& input = static_cast<Sample*>(sample)->input;
    copyCues(input.fieldCues[scale], cues);
    copyPlanes(input.fields[scale].forward, 2, flow);
}

CV_EXPORTS void readPrior(void* sample, float* cues, float* flow)
{
    const FitInput& input = static_cast<Sample*>(sample)->input;
    copyCues(input.priorCues, cues);
    copyPlanes(input.prior, 2, flow);
}

/// `fit` has the support as its third plane.
CV_EXPORTS void readRoundCues(void* handle, const float* fit, float* fine, float* wide)
{
    Sample& sample = *static_cast<Sample*>(handle);
    const FitState cues = cuesOfFit(sample.input, planesFrom(fit, kSupport + 1, sample), sample.pool);
    copyCues(cues.fine, fine);
    copyCues(cues.wide, wide);
}

/// `ratings` are the first two. `flow` has the level's pixels.
CV_EXPORTS void refineFit(void* handle, const float* fit, const float* ratings, int keepsAll, float* flow)
{
    Sample& sample = *static_cast<Sample*>(handle);
    copyPlanes(sample.cascade->refine(
                   sample.level, {planesFrom(fit, 2, sample), planesFrom(ratings, 2, sample)}, keepsAll != 0),
               2, flow);
}
}

} // namespace cv::flowfields
