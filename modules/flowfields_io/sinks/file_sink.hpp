#pragma once

#include "flowfields_io/source/source.hpp"
#include "sink.hpp"

namespace flowfields::io {

/// A file for each pair: in a folder, or under the name that was given with two images.
class FileSink final : public Sink
{
public:
    FileSink(Content content_, const RunOptions& options_, const Source& source_)
        : Sink(content_), options(options_), source(source_)
    {
    }

    bool lacks(const std::string& name) const override;
    Contents filesOf(const Result& result) const override;

private:
    /// Only an ST map holds the confidence, and only that of a flow from or to a reference.
    Contents encoded(const Result& result, const cv::Mat& flow, const cv::Mat& confidence) const;

    const RunOptions& options;
    const Source& source;
};

/// Whether a folder has the file of the pair with this name, and that is not cut short.
bool hasWholeFile(const RunOptions& options, Content content, const std::string& name);

/// The flow that was written into the folder.
cv::Mat2f storedFlow(const RunOptions& options, const std::string& name);

} // namespace flowfields::io
