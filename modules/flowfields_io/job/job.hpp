// A source from its name to its results, for the program and the batch alike. The options say whether the
// flows lead from frame to frame, or from a reference to every other frame.
#pragma once

#include "flowfields_io/sequence/flow_sequence.hpp"

namespace flowfields::io {

struct SequenceJob
{
    FrameIndex source;
    /// In ascending order. A pair is known by its first frame, or with a reference by its other frame.
    std::vector<int> pairs;
};

/// Writes nothing. Throws if the source cannot be read, or if the options do not fit it.
SequenceJob planJob(const Path& source, const SequenceOptions& options, double maxMegapixels);

/// Whether the options can be served in one pass through the frames. Otherwise a stream needs a Spool.
bool needsOnePass(const SequenceOptions& options);

/// The same for a stream, which must outlive the job. That has no list of pairs.
SequenceJob planJob(InputStream& stream, const SequenceOptions& options, double maxMegapixels);

/// The job's pairs, or those of its stream that have arrived.
std::vector<int> pairsSoFar(const SequenceJob& job, const SequenceOptions& options);

/// Writes what is missing of the job's results into claimed folders.
SequenceReport computeJob(const SequenceJob& job, const SequenceOptions& options, const FlowFields& algorithm,
                          const ProgressCallback& progress);

} // namespace flowfields::io
