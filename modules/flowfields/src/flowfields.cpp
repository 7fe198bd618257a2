// The public class: it checks the arguments, runs the pipeline, and only then writes the outputs.
#include "outputs.hpp"
#include "parameters.hpp"
#include "pipeline.hpp"

namespace cv::flowfields {
namespace {

/// Gives every pixel the value of the nearest sample of a field.
template <typename Value>
Mat_<Value> atFrameSize(const Field& field, const Mat_<Value>& samples)
{
    if (field.step == 1)
        return samples;
    Mat_<Value> pixels(field.frameSize);
    pixels.forEach(
        [&](Value& value, const int* at) { value = samples(field.nearestSample(Point(at[1], at[0]))); });
    return pixels;
}

Mat1f checkedEdgeMap(InputArray edgeMap)
{
    Mat1f edges;
    if (edgeMap.empty())
        return edges;
    if (edgeMap.dims() > 2 || (edgeMap.type() != CV_32FC1 && edgeMap.type() != CV_8UC1))
        CV_Error_(Error::StsBadArg, ("the edge map is %s: pass an image of CV_32FC1 or CV_8UC1",
                                     typeToString(edgeMap.type()).c_str()));
    edgeMap.getMat().convertTo(edges, CV_32F, edgeMap.depth() == CV_8U ? 1. / 255 : 1.);
    for (int y = 0; y < edges.rows; ++y)
        for (int x = 0; x < edges.cols; ++x)
            if (!(edges(y, x) >= 0 && edges(y, x) <= 1.001f))
                CV_Error_(
                    Error::StsOutOfRange,
                    ("the edge map is %g at x=%d, y=%d: scale it to lie from 0 to 1", edges(y, x), x, y));
    return edges;
}

#define FLOWFIELDS_PARAMETER(Type, Name, member)                                                             \
    std::decay_t<Type> get##Name() const override                                                            \
    {                                                                                                        \
        return options.member;                                                                               \
    }                                                                                                        \
    void set##Name(Type value) override                                                                      \
    {                                                                                                        \
        Options changed = options;                                                                           \
        changed.member = value;                                                                              \
        setOptions(changed);                                                                                 \
    }

class FlowFieldsImpl final : public FlowFields
{
public:
    explicit FlowFieldsImpl(Options options_) : options(std::move(options_)) {}

    void calc(InputArray I0, InputArray I1, InputOutputArray flow) override
    {
        calcWithConfidence(I0, I1, flow, noArray());
    }

    void calcWithConfidence(InputArray I0, InputArray I1, InputOutputArray flow,
                            OutputArray confidence) override
    {
        const FramePair frames = prepareDense(I0, I1);
        const Mat2f hints = initialFlow(flow, frames.first.size());
        checkOutput(flow, "flow", CV_32FC2, frames.first.size());
        checkOutput(confidence, "confidence", CV_32FC1, frames.first.size());
        const DenseFlow result = Pipeline(frames, options, cache)
                                     .denseFlow(hints, confidence.needed() ? Extra::Confidence : Extra::None);
        writeOutput(result.extra, confidence);
        writeOutput(result.forward, flow);
    }

    void calcBidirectional(InputArray I0, InputArray I1, OutputArray forward, OutputArray backward) override
    {
        const FramePair frames = prepareDense(I0, I1);
        checkOutput(forward, "forward", CV_32FC2, frames.first.size());
        checkOutput(backward, "backward", CV_32FC2, frames.first.size());
        const DenseFlow result = Pipeline(frames, options, cache).denseFlow({}, Extra::Backward);
        writeOutput(result.extra, backward);
        writeOutput(result.forward, forward);
    }

    void calcField(InputArray I0, InputArray I1, InputOutputArray field, OutputArray valid) override
    {
        const FramePair frames = prepareFrames(I0, I1, options.maxMegapixels);
        const Mat2f hints = initialFlow(field, frames.first.size());
        checkOutput(field, "field", CV_32FC2, frames.first.size());
        checkOutput(valid, "valid", CV_8UC1, frames.first.size());
        Pipeline pipeline(frames, options, cache);
        const Matching result =
            valid.needed() ? pipeline.matching(hints) : Matching{pipeline.field(hints), {}, {}};
        if (valid.needed())
            writeOutput(atFrameSize(result.field, result.valid), valid);
        writeOutput(atFrameSize(result.field, result.field.flow), field);
    }

    void calcMatches(InputArray I0, InputArray I1, OutputArray fromPoints, OutputArray toPoints) override
    {
        const FramePair frames = prepareFrames(I0, I1, options.maxMegapixels);
        checkOutput(fromPoints, "fromPoints", CV_32FC2, Size());
        checkOutput(toPoints, "toPoints", CV_32FC2, Size());
        const Matches matches = Pipeline(frames, options, cache).matching({}).matches;
        writeOutput(Mat(matches.from, true), fromPoints);
        writeOutput(Mat(matches.to, true), toPoints);
    }

    void collectGarbage() override { cache = {}; }

    String getDefaultName() const override { return "DenseOpticalFlow_FlowFields"; }
    void write(FileStorage& storage) const override { writeParameters(options, storage); }
    void read(const FileNode& node) override { setOptions(readParameters(node, options)); }

    int getPreset() const override { return options.preset; }
    int getDataTerm() const override { return options.features.dataTerm; }
    Mat getEdgeMap() const override { return options.interpolation.edgeMap.clone(); }
    void setEdgeMap(InputArray edgeMap) override { options.interpolation.edgeMap = checkedEdgeMap(edgeMap); }

    String getModel() const override { return options.features.model.path; }
    void setModel(const String& path) override
    {
        Options changed = options;
        changed.features.model = loadNetworkModel(path);
        setOptions(changed);
    }

    FLOWFIELDS_PARAMETER(int, PyramidLevel, pyramidLevel)
    FLOWFIELDS_PARAMETER(int, CoarsestScale, schedule.coarsestScale)
    FLOWFIELDS_PARAMETER(int, FinestScale, schedule.finestScale)
    FLOWFIELDS_PARAMETER(bool, UseSubScales, schedule.subScales)
    FLOWFIELDS_PARAMETER(float, SearchRadius, schedule.searchRadius)
    FLOWFIELDS_PARAMETER(float, WideSearchFactor, schedule.wideSearchFactor)
    FLOWFIELDS_PARAMETER(int, WideIterations, schedule.wideIterations)
    FLOWFIELDS_PARAMETER(int, Iterations, schedule.iterations)
    FLOWFIELDS_PARAMETER(int, FinestWideIterations, schedule.finestWideIterations)
    FLOWFIELDS_PARAMETER(int, FinestIterations, schedule.finestIterations)
    FLOWFIELDS_PARAMETER(int, RandomSeed, schedule.randomSeed)
    FLOWFIELDS_PARAMETER(int, LeafSize, seeds.leafSize)
    FLOWFIELDS_PARAMETER(int, TreeStep, seeds.treeStep)
    FLOWFIELDS_PARAMETER(int, SeedPatchRadius, seeds.patchRadius)
    FLOWFIELDS_PARAMETER(bool, UseInitialFlow, useInitialFlow)
    FLOWFIELDS_PARAMETER(int, PatchRadius, cost.patchRadius)
    FLOWFIELDS_PARAMETER(int, SecondPatchRadius, cost.secondPatchRadius)
    FLOWFIELDS_PARAMETER(int, ScaleSpace, features.scaleSpace)
    FLOWFIELDS_PARAMETER(float, KeypointSize, features.keypointSize)
    FLOWFIELDS_PARAMETER(const Ptr<Feature2D>&, DescriptorExtractor, features.extractor)
    FLOWFIELDS_PARAMETER(int, MedianRadius, medianRadius)
    FLOWFIELDS_PARAMETER(int, ConsistencyChecks, consistency.checks)
    FLOWFIELDS_PARAMETER(float, ConsistencyThreshold, consistency.threshold)
    FLOWFIELDS_PARAMETER(int, MinRegionSize, regions.minRegionSize)
    FLOWFIELDS_PARAMETER(float, RegionFlowStep, regions.maxFlowStep)
    FLOWFIELDS_PARAMETER(int, CellSize, sparsify.cellSize)
    FLOWFIELDS_PARAMETER(int, MinCellSurvivors, sparsify.minSurvivors)
    FLOWFIELDS_PARAMETER(const Ptr<ximgproc::SparseMatchInterpolator>&, Interpolator,
                         interpolation.interpolator)
    FLOWFIELDS_PARAMETER(int, Interpolation, interpolation.method)
    FLOWFIELDS_PARAMETER(int, RematchPasses, interpolation.rematchPasses)
    FLOWFIELDS_PARAMETER(int, Refinement, refinement.method)
    FLOWFIELDS_PARAMETER(int, RefinementIterations, refinement.iterations)
    FLOWFIELDS_PARAMETER(float, MaxMegapixels, maxMegapixels)

private:
    void setOptions(const Options& changed)
    {
        checkParameters(changed);
        options = changed;
        cache = {};
    }

    FramePair prepareDense(InputArray I0, InputArray I1) const
    {
        FramePair frames = prepareFrames(I0, I1, options.maxMegapixels);
        if (const Mat& edges = options.interpolation.edgeMap;
            !edges.empty() && edges.size() != frames.first.size())
            CV_Error_(
                Error::StsUnmatchedSizes,
                ("the edge map is %dx%d but I0 is %dx%d: set the edge map of this frame, or clear it with "
                 "noArray()",
                 edges.cols, edges.rows, frames.first.cols, frames.first.rows));
        return frames;
    }

    Mat2f initialFlow(InputArray flow, Size size) const
    {
        if (!options.useInitialFlow || flow.empty())
            return {};
        if (flow.dims() > 2 || flow.size() != size || flow.type() != CV_32FC2)
            CV_Error_(Error::StsBadArg,
                      ("the starting flow is %dx%d %s: pass %dx%d CV_32FC2 or an empty array, or turn "
                       "setUseInitialFlow off",
                       flow.cols(), flow.rows(), typeToString(flow.type()).c_str(), size.width, size.height));
        Mat2f copy;
        flow.copyTo(copy);
        return copy;
    }

    Options options;
    FeatureCache cache;
};

} // namespace
} // namespace cv::flowfields

namespace cv::optflow {

Ptr<FlowFields> FlowFields::create(int preset, int dataTerm)
{
    return makePtr<flowfields::FlowFieldsImpl>(flowfields::presetOptions(preset, dataTerm));
}

Ptr<FlowFields> createOptFlow_FlowFields(int preset, int dataTerm)
{
    return FlowFields::create(preset, dataTerm);
}

} // namespace cv::optflow
