#include "job.hpp"

#include "flowfields_io/tracking/tracking_run.hpp"

namespace flowfields::io {

SequenceJob planJob(const Path& source, const SequenceOptions& options, double maxMegapixels)
{
    // With a step or a stride, the user has said how series that take turns are paired.
    const bool isPairingGiven = options.step > 1 || options.stride > 1;
    SequenceJob job{frameIndexOf(source, maxMegapixels, options.frames.choice, isPairingGiven), {}};
    job.pairs = options.followsReference() ? framesToFollow(job.source, options, maxMegapixels)
                                           : pairsOf(job.source, options, maxMegapixels);
    return job;
}

bool needsOnePass(const SequenceOptions& options)
{
    return options.reference <= options.firstFrame;
}

SequenceJob planJob(InputStream& stream, const SequenceOptions& options, double maxMegapixels)
{
    const FramePreparer canBeRead(options.frames, maxMegapixels);
    SequenceJob job{frameIndexOf(stream, maxMegapixels, options.frames.choice), {}};
    job.source.live->keepsTimes = !options.view.empty() || !options.alignedStack.empty();
    return job;
}

std::vector<int> pairsSoFar(const SequenceJob& job, const SequenceOptions& options)
{
    std::vector<int> pairs = job.pairs;
    for (int frame = 0; job.source.live && frame < job.source.countSoFar(); ++frame)
        if (options.followsReference()
                ? frame > options.reference && frame >= options.firstFrame
                : options.startsPair(frame) && frame + options.step < job.source.countSoFar())
            pairs.push_back(frame);
    return pairs;
}

SequenceReport computeJob(const SequenceJob& job, const SequenceOptions& options, const FlowFields& algorithm,
                          const ProgressCallback& progress)
{
    return options.followsReference() ? followReference(job.source, options, job.pairs, algorithm, progress)
                                      : computePairs(job.source, options, job.pairs, algorithm, progress);
}

} // namespace flowfields::io
