#include "algorithm.hpp"

#include "arrays.hpp"

#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

namespace tools {
namespace py = pybind11;
using cv::Mat;

namespace {

/// Binds a call that takes two frames and a starting flow, which may be empty, and has two results.
template <typename Call>
auto withTwoResults(Call call)
{
    return [call](SharedAlgorithm& self, const py::array& first, const py::array& second,
                  const py::array& start) {
        const Mat a = matOf(first), b = matOf(second);
        Mat one = matOf(start).clone(), other;
        self.with([&](FlowFields& algorithm) { call(algorithm, a, b, one, other); });
        return std::pair(arrayOf(one), arrayOf(other));
    };
}

/// The value of each parameter by its key, with its description and the names that it takes.
py::dict parametersOf(SharedAlgorithm& self)
{
    using Parameter = FlowFields::Parameter;
    py::dict all;
    for (const Parameter& p : self.with(std::mem_fn(&FlowFields::getParameters)))
    {
        // A path need not be UTF-8.
        const py::object value = p.kind == Parameter::TEXT      ? py::object(py::bytes(p.text))
                                 : p.kind == Parameter::REAL    ? py::cast(p.number)
                                 : p.kind == Parameter::INTEGER ? py::cast(static_cast<int>(p.number))
                                                                : py::cast(p.number != 0);
        all[p.key.c_str()] = py::make_tuple(value, p.description, p.names);
    }
    return all;
}

void setParametersOf(SharedAlgorithm& self,
                     const std::map<std::string, std::variant<double, std::string>>& values)
{
    using Parameter = FlowFields::Parameter;
    Parameters parameters;
    for (const auto& [key, value] : values)
        if (const double* number = std::get_if<double>(&value))
            parameters.push_back({key, Parameter::REAL, *number, {}, {}, {}});
        else
            parameters.push_back({key, Parameter::TEXT, 0, std::get<std::string>(value), {}, {}});
    self.with([&](FlowFields& f) { f.setParameters(parameters); });
}

py::tuple calcAll(SharedAlgorithm& self, const py::array& first, const py::array& second,
                  const py::array& start)
{
    const Mat a = matOf(first), b = matOf(second);
    Mat flow = matOf(start).clone(), backward, confidence;
    self.with([&](FlowFields& algorithm) { algorithm.calcAll(a, b, flow, backward, confidence); });
    return py::make_tuple(arrayOf(flow), arrayOf(backward), arrayOf(confidence));
}

} // namespace

void bindAlgorithm(py::module_& module)
{
    using Frame = const Mat&;
    py::class_<SharedAlgorithm>(module, "Algorithm", py::module_local())
        .def(py::init<std::string, std::string, std::optional<Path>>())
        .def("calc",
             withTwoResults([](FlowFields& f, Frame a, Frame b, Mat& flow, Mat&) { f.calc(a, b, flow); }))
        .def("calc_with_confidence", withTwoResults(std::mem_fn(&FlowFields::calcWithConfidence)))
        .def("calc_bidirectional", withTwoResults(std::mem_fn(&FlowFields::calcBidirectional)))
        .def("calc_all", calcAll)
        .def("calc_field", withTwoResults(std::mem_fn(&FlowFields::calcField)))
        .def("calc_matches", withTwoResults(std::mem_fn(&FlowFields::calcMatches)))
        .def("collect_garbage",
             [](SharedAlgorithm& self) { self.with(std::mem_fn(&FlowFields::collectGarbage)); })
        .def("get_edge_map",
             [](SharedAlgorithm& self) { return arrayOf(self.with(std::mem_fn(&FlowFields::getEdgeMap))); })
        .def("set_edge_map",
             [](SharedAlgorithm& self, const py::array& edges) {
                 self.with([map = matOf(edges)](FlowFields& f) { f.setEdgeMap(map); });
             })
        .def("write",
             [](SharedAlgorithm& self, const std::string& extension) {
                 return self.with([&](FlowFields& f) { return parameterText(f, extension); });
             })
        .def("get_parameters", parametersOf)
        .def("set_parameters", setParametersOf);
}

} // namespace tools
