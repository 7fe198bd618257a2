#include "algorithm.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/run/output_guard.hpp"
#include "flowfields_io/views/flow_view.hpp"
#include "flowfields_io/views/warp.hpp"

namespace flowfields::io {

void bindFlows(nb::module_& module)
{
    using Array = const cv::Mat&;
    module.def("interpolate", [](Array frame, Array sources, Array targets) {
        cv::Mat flow;
        withoutGil([&] {
            cv::optflow::createGeodesicInterpolator()->interpolate(frame, sources, frame, targets, flow);
        });
        return flow;
    });
    module.def("read_flow", [](const Path& path, double bound) {
        return withoutGil([&] { return cv::Mat(readFlow(path, bound)); });
    });
    module.def("write_flow", [](const Path& path, Array flow, double bound) {
        withoutGil([&] {
            const Contents contents = encodeFlow(flow, path, bound);
            guardOutputs({}, {{path, Output::Flow}});
            writeTogether(contents);
        });
    });
    module.def("to_color", [](Array flow, float longest) {
        return withoutGil(
            [&] { return cv::Mat(colourFlow(flow, longest > 0 ? longest : typicalLongestFlow(flow))); });
    });
    module.def("warp", [](Array frame, Array flow, bool isCubic) {
        return withoutGil(
            [&] { return pulledBack(frame, flow, isCubic ? cv::INTER_CUBIC : cv::INTER_LINEAR); });
    });
}

} // namespace flowfields::io
