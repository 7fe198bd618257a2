// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The public class: it checks the arguments, runs the pipeline, and only then writes the outputs.
#include "../precomp.hpp"

#include "../flow/compute_flow.hpp"
#include "../frame/input.hpp"
#include "internal.hpp"
#include "outputs.hpp"
#include "parameter_table.hpp"
#include "parameters.hpp"
#include "presets.hpp"

namespace cv::flowfields {
namespace {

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

#define FLOWFIELDS_ACCESSORS(Type, Name, member, allowed, scope, ...)                                        \
    std::decay_t<Type> get##Name() const override                                                            \
    {                                                                                                        \
        return valueOf(options.member);                                                                      \
    }                                                                                                        \
    void set##Name(Type value) override                                                                      \
    {                                                                                                        \
        (scope).check(keyOf(#Name), options.preset);                                                         \
        Options changed = options;                                                                           \
        assign(changed.member, value);                                                                       \
        setOptions(changed);                                                                                 \
    }

class FlowFieldsImpl final : public FlowFields
{
public:
    explicit FlowFieldsImpl(Options options_) : options(std::move(options_)), plan(planOf(options)) {}

    void calc(InputArray I0, InputArray I1, InputOutputArray flow) override
    {
        calcAll(I0, I1, flow, noArray(), noArray());
    }

    void calcWithConfidence(InputArray I0, InputArray I1, InputOutputArray flow,
                            OutputArray confidence) override
    {
        calcAll(I0, I1, flow, noArray(), confidence);
    }

    void calcBidirectional(InputArray I0, InputArray I1, OutputArray forward, OutputArray backward) override
    {
        calcDense(I0, I1, noArray(), forward, "forward", backward, noArray());
    }

    void calcAll(InputArray I0, InputArray I1, InputOutputArray flow, OutputArray backward,
                 OutputArray confidence) override
    {
        calcDense(I0, I1, flow, flow, "flow", backward, confidence);
    }

    void calcField(InputArray I0, InputArray I1, InputOutputArray field, OutputArray valid) override
    {
        CV_INSTRUMENT_REGION();
        const FramePair frames = pairOf(I0, I1, field);
        checkOutput(field, "field", CV_32FC2, frames.size());
        checkOutput(valid, "valid", CV_8UC1, frames.size());
        const Matching result = valid.needed() ? computeMatching(frames, plan, &lastSecond)
                                               : Matching{computeField(frames, plan, &lastSecond), {}, {}};
        if (valid.needed())
        {
            Mat1b survivors = atFrameSize(result.field, result.valid);
            if (!frames.first.missing().empty())
                survivors.setTo(0, frames.first.missing());
            writeOutput(survivors, valid);
        }
        writeOutput(atFrameSize(result.field, result.field.flow), field);
    }

    void calcMatches(InputArray I0, InputArray I1, OutputArray fromPoints, OutputArray toPoints) override
    {
        CV_INSTRUMENT_REGION();
        const FramePair frames = pairOf(I0, I1, noArray());
        checkOutput(fromPoints, "fromPoints", CV_32FC2, Size());
        checkOutput(toPoints, "toPoints", CV_32FC2, Size());
        const Matches matches = computeMatching(frames, plan, &lastSecond).matches;
        writeOutput(columnOf(matches.from), fromPoints);
        writeOutput(columnOf(matches.to), toPoints);
    }

    void collectGarbage() override
    {
        lastSecond = {};
        pool = {};
    }

    Ptr<FlowFields> clone() const override { return makePtr<FlowFieldsImpl>(options); }

    bool usesLearnedFit() const override { return plan.method == Method::Learned; }

    String getDefaultName() const override { return "DenseOpticalFlow_FlowFields"; }
    void write(FileStorage& storage) const override { writeParameters(options, storage); }
    void read(const FileNode& node) override { setParameters(parametersIn(node)); }
    std::vector<Parameter> getParameters() const override { return parametersOf(options); }
    void setParameters(const std::vector<Parameter>& parameters) override
    {
        setOptions(withParameters(options, parameters));
    }

    int getPreset() const override { return options.preset; }
    int getDataTerm() const override { return options.paper.features.dataTerm; }
    Mat getEdgeMap() const override { return options.edgeMap.clone(); }
    void setEdgeMap(InputArray edgeMap) override { options.edgeMap = checkedEdgeMap(edgeMap); }

    FLOWFIELDS_PARAMETERS(FLOWFIELDS_ACCESSORS)
    // Objects, which no file stores. checkParameters refuses them where they are not used, but lets them be
    // cleared.
    FLOWFIELDS_ACCESSORS(const Ptr<Feature2D>&, DescriptorExtractor, paper.features.extractor, ,
                         bothMethods(), )
    FLOWFIELDS_ACCESSORS(const Ptr<ximgproc::SparseMatchInterpolator>&, Interpolator,
                         paper.interpolation.interpolator, , bothMethods(), )

    const Options& allOptions() const { return options; }

    void setNetwork(std::shared_ptr<const FitNetwork> other)
    {
        options.cascade.network = std::move(other);
        plan = planOf(options);
    }

private:
    void calcDense(InputArray I0, InputArray I1, InputArray start, OutputArray flow, const char* flowName,
                   OutputArray backward, OutputArray confidence)
    {
        CV_INSTRUMENT_REGION();
        FramePair frames = pairOf(I0, I1, start);
        checkEdgeMapSize(options.edgeMap, frames.size(), "I0");
        frames.edgeMap = options.edgeMap;
        checkOutput(flow, flowName, CV_32FC2, frames.size());
        checkOutput(backward, "backward", CV_32FC2, frames.size());
        checkOutput(confidence, "confidence", CV_32FC1, frames.size());
        // A video's calls mostly pass the last call's flow again.
        const bool fits = flow.isMat() && flow.dims() == 2 && flow.size() == frames.size() &&
                          flow.type() == CV_32FC2 && !backward.needed();
        Extras extras;
        extras.backward = backward.needed();
        extras.confidence = confidence.needed();
        if (fits)
            extras.forwardBuffer = flow.getMat();
        const DenseFlow result = computeFlow(frames, plan, extras, &lastSecond);
        writeOutput(result.confidence, confidence);
        writeOutput(result.backward, backward);
        writeOutput(result.forward, flow);
    }

    void setOptions(const Options& changed)
    {
        checkParameters(changed);
        options = changed;
        plan = planOf(options);
        collectGarbage();
    }

    /// `flow` is the starting flow, if one is used.
    FramePair pairOf(InputArray I0, InputArray I1, InputArray flow) const
    {
        FramePair pair = prepareFrames(I0, I1, options.maxMegapixels, pool);
        if (!options.useInitialFlow || flow.empty())
            return pair;
        const Size size = pair.size();
        if (flow.dims() > 2 || flow.size() != size || flow.type() != CV_32FC2)
            CV_Error_(Error::StsBadArg,
                      ("the starting flow is %dx%d %s: pass %dx%d CV_32FC2 or an empty array, or turn "
                       "setUseInitialFlow off",
                       flow.cols(), flow.rows(), typeToString(flow.type()).c_str(), size.width, size.height));
        flow.copyTo(pair.hints);
        pair.mayStandStill = false;
        return pair;
    }

    Options options;
    Plan plan;
    /// These two only save time.
    BufferPool pool;
    Frame lastSecond;
};

} // namespace

void setFitWeights(FlowFields& algorithm, std::string_view file)
{
    dynamic_cast<FlowFieldsImpl&>(algorithm).setNetwork(std::make_shared<FitNetwork>(file));
}

const Options& optionsOf(const FlowFields& algorithm)
{
    const auto* own = dynamic_cast<const FlowFieldsImpl*>(&algorithm);
    if (!own)
        CV_Error(Error::StsBadArg, "the algorithm is of another class: pass one from FlowFields::create");
    return own->allOptions();
}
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
