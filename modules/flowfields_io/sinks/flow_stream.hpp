#pragma once

#include "flowfields_io/formats/flow_files.hpp"
#include "sink.hpp"

#include <utility>

namespace flowfields::io {

/// Writes flows to the standard output, one after the other. A reader can only count them, so a flow that is
/// missing is written as one that is unknown everywhere.
class FlowStream final : public Sink
{
public:
    explicit FlowStream(std::string format_) : Sink(Content::Flow), format(std::move(format_)) {}

    void take(const Result& result) override
    {
        const cv::Mat& flow = result.flow;
        size = flow.empty() ? size : flow.size();
        for (owed += flow.empty(); owed > 0 && !size.empty(); --owed)
            writeFlowToStandardOutput(cv::Mat2f(size, cv::Vec2f::all(NAN)), format);
        if (!flow.empty())
            writeFlowToStandardOutput(flow, format);
    }

private:
    const std::string format;
    cv::Size size;
    /// The missing flows that wait until the size is known.
    int owed = 0;
};

} // namespace flowfields::io
