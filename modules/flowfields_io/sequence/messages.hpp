// What a run tells its user at the end.
#pragma once

#include "flow_sequence.hpp"

namespace flowfields::io {

/// Puts a frame that is lost or damaged into the report.
void noteDamage(const SourceFrame& frame, const FrameIndex& source, int number, SequenceReport& report);

/// Says that the source is too short for the options.
std::string lackOfPairs(const FrameIndex& source, const SequenceOptions& options);

/// Why flows are missing, a line each. Of many, only the first few are given.
std::vector<std::string> problemsOf(const FrameIndex& source, const SequenceOptions& options,
                                    SequenceReport report);

/// Of stacks that are no times, series, gaps in the numbers, repeated frames and cuts.
std::vector<std::string> notesOf(const FrameIndex& source, const SequenceOptions& options,
                                 SequenceReport report);

/// Says that the frames of a flow look unrelated.
std::string noteOfCut(const Path& flow, const std::string& firstName, const std::string& secondName);

} // namespace flowfields::io
