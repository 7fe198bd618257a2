// The one place that decides what an output may replace:
//  - No output replaces an input, or another output of its run.
//  - A flow replaces no image or array that is not a flow, as a wildcard on three frames would make it.
//  - Nor does a view in the place of OUTDIR replace another video, as a wildcard on two clips would make it.
//  - A name that we have made up replaces only a file of the kind that we write there.
// In a folder of results all names are made up, and its records say whose files it holds.
#pragma once

#include "flowfields_io/options/run_options.hpp"

namespace flowfields::io {

struct Output
{
    enum Kind
    {
        /// The user has named it, and it may replace anything but an input.
        Named,
        /// It may stand for two files.
        Flow,
        /// A view in the place of OUTDIR.
        View,
        /// The table of tracks that a batch names after its source.
        MadeUpTable
    };

    Path path;
    Kind kind = Named;
};

/// Throws if an output would replace what it must not. An input may be a folder of frames, or "-" for
/// whatever is behind the standard input. Empty paths are passed over.
void guardOutputs(const std::vector<Path>& inputs, const std::vector<Output>& outputs);

/// The files of a run that lie in no folder of results.
std::vector<Output> singleFilesOf(const RunOptions& options, Output::Kind kindOfTable = Output::Named);

/// The same guard for those. `inputs` are those that the options do not name, such as the source.
void guardRun(std::vector<Path> inputs, const RunOptions& options, Output::Kind kindOfTable = Output::Named);

/// Finds out before the computation whether the outputs can be written. It also clears away what killed runs
/// have left beside them.
void checkWritable(const std::vector<Output>& outputs);

} // namespace flowfields::io
