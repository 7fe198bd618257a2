#include "algorithm.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/flows/flow_files.hpp"
#include "flowfields_io/flows/flow_view.hpp"
#include "flowfields_io/flows/warp.hpp"
#include "flowfields_io/job/output_guard.hpp"

namespace flowfields::io {

void bindFlows(const python::Object& module)
{
    using Array = const cv::Mat&;
    using python::withoutGil;
    define(module, "interpolate", [](Array frame, Array sources, Array targets) {
        cv::Mat flow;
        withoutGil([&] {
            cv::optflow::createGeodesicInterpolator()->interpolate(frame, sources, frame, targets, flow);
        });
        return flow;
    });
    define(module, "read_flow",
           [](const Path& path, double bound) { return withoutGil([&] { return readFlow(path, bound); }); });
    define(module, "write_flow", [](const Path& path, Array flow, double bound) {
        withoutGil([&] {
            const Contents contents = encodeFlow(flow, path, bound);
            guardOutputs({}, {{path, Output::Flow}});
            writeTogether(contents);
        });
    });
    define(module, "to_color", [](Array flow, std::optional<float> longest) {
        return withoutGil([&] { return colourFlow(flow, longest ? *longest : typicalLongestFlow(flow)); });
    });
    define(module, "warp", [](Array frame, Array flow, bool isCubic) {
        return withoutGil(
            [&] { return pulledBack(frame, flow, isCubic ? cv::INTER_CUBIC : cv::INTER_LINEAR); });
    });
}

} // namespace flowfields::io
