#include "pair_flows.hpp"

#include "flowfields_io/images/images.hpp"
#include "flowfields_io/images/recycler.hpp"
#include "flowfields_io/source/pixel_store.hpp"
#include "flowfields_io/views/warp.hpp"

#include <utility>

namespace flowfields::io {
namespace {

class PairFlows final : public Computation
{
public:
    PairFlows(Source& source_, const RunOptions& options_)
        : source(source_), options(options_), preparer(options.frames, source.options.maxMegapixels),
          store(options.outputFolder() / "decoded.frames")
    {
    }

    int begin(const FlowFields& algorithm, const std::vector<int>& pairs_, const Wanted& wanted_) override
    {
        pairs = pairs_;
        wanted = wanted_;
        // One pair cannot keep many cores busy. But a stream's next pair has not come yet, and with few cores
        // our method gains more by reusing the last pair's second frame.
        constexpr int kCoresOfOnePair = 3;
        const int cores = std::max(cv::getNumThreads(), 1);
        const bool isSerial =
            algorithm.usesLearnedFit() && (source.kind == Source::Stream || cores <= kCoresOfOnePair);
        algorithms.resize(isSerial || source.kind == Source::Pair ? 1 : cores);
        for (cv::Ptr<FlowFields>& own : algorithms)
            own = algorithm.clone();
        return static_cast<int>(algorithms.size());
    }

    std::unique_ptr<Step> next() override
    {
        const std::optional<int> pair = nextPair();
        if (!pair)
            return nullptr;
        auto step = std::make_unique<PairStep>(*this);
        step->number = *pair;
        step->wanted = wanted(*pair);
        held.erase(held.begin(), held.lower_bound(*pair));
        if (!readUpToSecondOf(*step))
            return nullptr;
        if (step->wanted.empty())
            return step;
        step->first = heldFrame(*pair, step->findings);
        step->second = heldFrame(*pair + options.step, step->findings);
        step->time = step->first.time;
        // With a `pyramidLevel`, a frame counts a quarter.
        step->pixels = step->first.pixels.size().area() / (algorithms[0]->getPyramidLevel() > 0 ? 4. : 1.);
        return step;
    }

private:
    struct PairStep final : Step
    {
        explicit PairStep(PairFlows& owner_) : owner(owner_) {}

        void compute(int worker) override
        {
            if (!first.pixels.empty() && !second.pixels.empty())
                owner.computePair(*this, *owner.algorithms[worker]);
        }

        void complete() override
        {
            if (!flow.empty() && lookUnrelated(first.pixels, second.pixels, flow))
                findings.cuts.push_back(number);
            else if (!flow.empty() && !owner.options.isOfTwoImages && looksRepeated(flow))
                findings.repeats.push_back(number);
        }

        PairFlows& owner;
        SourceFrame first, second;
    };

    /// A frame that waits for its pairs, with its pixels apart. It is prepared, unless it lies on a map and
    /// must first be cut to the place of its partner.
    struct HeldFrame
    {
        SourceFrame frame;
        PixelStore::Kept pixels;
        Report findings;
    };

    std::optional<int> nextPair()
    {
        if (source.kind != Source::Stream)
            return taken < pairs.size() ? std::optional(pairs[taken++]) : std::nullopt;
        const int64_t pair =
            static_cast<int64_t>(cv::divUp(options.firstFrame, options.stride) + taken++) * options.stride;
        return pair <= options.lastFrame - options.step ? std::optional(static_cast<int>(pair))
                                                        : std::nullopt;
    }

    /// Each frame is read once, and those on the way that start a later pair are held for it. Returns false
    /// if a stream ends before.
    bool readUpToSecondOf(const Step& step)
    {
        const int second = step.number + options.step;
        for (unread = std::max(unread, step.number); unread <= second; ++unread)
        {
            const bool isOwn = unread == step.number || unread == second;
            const bool isListed = source.kind == Source::Stream
                                      ? options.startsPair(unread)
                                      : std::binary_search(pairs.begin(), pairs.end(), unread);
            if (!source.reaches(unread))
                return false;
            if ((isOwn && !step.wanted.empty()) || (isListed && !wanted(unread).empty()))
                hold(unread);
        }
        return true;
    }

    void hold(int number)
    {
        HeldFrame& own = held[number];
        try
        {
            const SourceFrame frame = source.read(number);
            noteDamage(frame, source, number, own.findings);
            own.frame = frame.pixels.empty() || !frame.georeference.isEmpty()
                            ? frame
                            : preparer.prepare(frame, source.labelOf(number));
        }
        catch (const FileError& error)
        {
            own.findings.problems.emplace_back(error.what());
        }
        // Unless pairs overlap, only the two frames of the pair at hand are held.
        cv::Mat pixels = std::exchange(own.frame.pixels, {});
        own.pixels = options.step > options.stride ? store.keep(pixels) : [pixels] { return pixels; };
    }

    SourceFrame heldFrame(int number, Report& findings)
    {
        // Its pair's file may have vanished since the frame was passed over.
        if (!held.count(number))
            hold(number);
        const HeldFrame& own = held.at(number);
        findings.append(own.findings);
        SourceFrame frame = own.frame;
        frame.pixels = own.pixels();
        return frame;
    }

    void computePair(PairStep& step, FlowFields& algorithm)
    {
        SourceFrame &first = step.first, &second = step.second;
        const std::string firstName = source.labelOf(step.number),
                          secondName = source.labelOf(step.number + options.step);
        const bool isRaw[] = {!first.georeference.isEmpty(), !second.georeference.isEmpty()};
        alignOnMap(first, second, firstName, secondName);
        first = isRaw[0] ? preparer.prepare(first, firstName) : first;
        second = isRaw[1] ? preparer.prepare(second, secondName) : second;
        unifyFrames(first.pixels, second.pixels, firstName, secondName);
        step.georeference = first.georeference;
        step.isComputed = true;

        if (step.wants(Content::Matches))
        {
            auto& [from, to] = step.matches.emplace();
            algorithm.calcMatches(first.pixels, second.pixels, from, to);
        }
        if (step.wanted == std::set{Content::Matches})
            return;
        // The values of a reused flow would be taken for a starting flow.
        if (!algorithm.getUseInitialFlow())
            step.flow = flows.take(first.pixels.size(), CV_32FC2);
        const auto ifWanted = [&](Content content, cv::Mat& result) {
            return step.wants(content) ? cv::_OutputArray(result) : cv::_OutputArray();
        };
        algorithm.calcAll(first.pixels, second.pixels, step.flow, ifWanted(Content::Backward, step.backward),
                          ifWanted(Content::Confidence, step.confidence));
    }

    Source& source;
    const RunOptions& options;
    const FramePreparer preparer;
    std::vector<int> pairs;
    Wanted wanted;
    /// One for each worker.
    std::vector<cv::Ptr<FlowFields>> algorithms;
    Recycler flows;

    /// How many pairs were begun, and the first frame that was neither read nor passed over.
    size_t taken = 0;
    int unread = 0;
    PixelStore store;
    std::map<int, HeldFrame> held;
};

} // namespace

std::vector<int> pairsOf(const Source& source, const RunOptions& options)
{
    std::vector<int> pairs;
    for (int pair = options.firstFrame; pair < source.count() - options.step; ++pair)
        if (options.startsPair(pair) && source.seriesAt(pair) == source.seriesAt(pair + options.step))
            pairs.push_back(pair);
    return pairs;
}

std::unique_ptr<Computation> pairFlows(Source& source, const RunOptions& options)
{
    return std::make_unique<PairFlows>(source, options);
}

} // namespace flowfields::io
