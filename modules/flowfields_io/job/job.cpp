#include "job.hpp"

#include "flowfields_io/following/following.hpp"
#include "flowfields_io/video/video_writer.hpp"

namespace tools {

SequenceJob planJob(const Path& source, const SequenceOptions& options, double maxMegapixels)
{
    // With a step or a stride, the user has said how series that take turns are paired.
    const bool isPairingGiven = options.step > 1 || options.stride > 1;
    SequenceJob job{catalogueOf(source, maxMegapixels, options.frames.choice, isPairingGiven), {}};
    job.pairs = options.followsReference() ? framesToFollow(job.source, options, maxMegapixels)
                                           : pairsOf(job.source, options, maxMegapixels);
    return job;
}

bool needsOnePass(const SequenceOptions& options)
{
    // A stack's header holds its number of frames, and the tracks are drawn on the frames once all are known.
    return options.reference <= options.firstFrame &&
           (options.alignedStack.empty() || hasVideoExtension(options.alignedStack)) &&
           options.trackView.empty();
}

SequenceJob planJob(InputStream& stream, const SequenceOptions& options, double maxMegapixels)
{
    const FramePreparer canBeRead(options.frames, maxMegapixels);
    return {catalogueOf(stream, maxMegapixels, options.frames.choice), {}};
}

SequenceReport computeJob(const SequenceJob& job, const SequenceOptions& options, const FlowFields& algorithm,
                          const ProgressCallback& progress)
{
    return options.followsReference() ? followReference(job.source, options, job.pairs, algorithm, progress)
                                      : computePairs(job.source, options, job.pairs, algorithm, progress);
}

} // namespace tools
