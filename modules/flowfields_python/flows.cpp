#include "algorithm.hpp"
#include "arrays.hpp"
#include "flowfields_io/flows/flow_files.hpp"
#include "flowfields_io/flows/flow_view.hpp"
#include "flowfields_io/flows/warp.hpp"

#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

namespace tools {
namespace {

template <typename Call>
pybind11::array resultWithoutGil(const Call& call)
{
    cv::Mat result;
    {
        const pybind11::gil_scoped_release release;
        result = call();
    }
    return arrayOf(result);
}

} // namespace

void bindFlows(pybind11::module_& module)
{
    using Array = const pybind11::array&;
    module.def("interpolate", [](Array frame, Array sources, Array targets) {
        return resultWithoutGil([picture = matOf(frame), from = matOf(sources), to = matOf(targets)] {
            cv::Mat flow;
            cv::optflow::createGeodesicInterpolator()->interpolate(picture, from, picture, to, flow);
            return flow;
        });
    });
    module.def("read_flow", [](const Path& path, double bound) {
        return resultWithoutGil([&] { return readFlow(path, bound); });
    });
    module.def("write_flow", [](const Path& path, Array flow, double bound) {
        const cv::Mat values = matOf(flow);
        const pybind11::gil_scoped_release release;
        writeTogether(encodeFlow(values, path, bound));
    });
    module.def("to_color", [](Array flow, std::optional<float> longest) {
        return resultWithoutGil([&, values = matOf(flow)] {
            return colourFlow(values, longest ? *longest : typicalLongestFlow(values));
        });
    });
    module.def("warp", [](Array frame, Array flow) {
        return resultWithoutGil(
            [picture = matOf(frame), values = matOf(flow)] { return pulledBack(picture, values); });
    });
}

} // namespace tools
