#include "algorithm.hpp"

namespace flowfields::io {
namespace {

using cv::Mat;
using Parameter = FlowFields::Parameter;
using ParameterValue = std::variant<Bytes, double, int, bool>;

/// Binds a call that takes two frames and a starting flow, which may be empty, and has two results.
template <typename Call>
auto withTwoResults(Call call)
{
    return [call](SharedAlgorithm& self, const Mat& first, const Mat& second, const Mat& start) {
        Mat one = start.clone(), other;
        self.with([&](FlowFields& algorithm) { call(algorithm, first, second, one, other); });
        return std::pair(one, other);
    };
}

/// The key of each parameter with its value, its description and the names that it takes.
auto parametersOf(SharedAlgorithm& self)
{
    std::vector<std::tuple<std::string, ParameterValue, std::string, std::vector<std::string>>> all;
    for (const Parameter& p : self.with(std::mem_fn(&FlowFields::getParameters)))
        all.emplace_back(p.key,
                         p.kind == Parameter::TEXT      ? ParameterValue(Bytes(p.text))
                         : p.kind == Parameter::REAL    ? ParameterValue(p.number)
                         : p.kind == Parameter::INTEGER ? ParameterValue(static_cast<int>(p.number))
                                                        : ParameterValue(p.number != 0),
                         p.description, p.names);
    return all;
}

void setParametersOf(SharedAlgorithm& self, const std::map<std::string, std::variant<Bytes, double>>& values)
{
    Parameters parameters;
    for (const auto& [key, value] : values)
        if (const Bytes* text = std::get_if<Bytes>(&value))
            parameters.push_back({key, Parameter::TEXT, 0, *text, {}, {}});
        else
            parameters.push_back({key, Parameter::REAL, std::get<double>(value), {}, {}, {}});
    self.withSettings([&](Settings& settings) { settings.set(parameters); });
}

std::tuple<Mat, Mat, Mat> calcAll(SharedAlgorithm& self, const Mat& first, const Mat& second,
                                  const Mat& start)
{
    Mat flow = start.clone(), backward, confidence;
    self.with([&](FlowFields& algorithm) { algorithm.calcAll(first, second, flow, backward, confidence); });
    return {flow, backward, confidence};
}

} // namespace

void bindAlgorithm(nb::module_& module)
{
    using Array = const Mat&;
    using Text = const std::string&;
    nb::class_<SharedAlgorithm>(module, "Algorithm")
        .def(nb::init<Text, Text, const std::optional<Path>&>(), nb::arg(), nb::arg(), nb::arg().none())
        .def("calc",
             withTwoResults([](FlowFields& f, Array a, Array b, Mat& flow, Mat&) { f.calc(a, b, flow); }))
        .def("calc_with_confidence", withTwoResults(std::mem_fn(&FlowFields::calcWithConfidence)))
        .def("calc_bidirectional", withTwoResults(std::mem_fn(&FlowFields::calcBidirectional)))
        .def("calc_all", calcAll)
        .def("calc_field", withTwoResults(std::mem_fn(&FlowFields::calcField)))
        .def("calc_matches", withTwoResults(std::mem_fn(&FlowFields::calcMatches)))
        .def("collect_garbage",
             [](SharedAlgorithm& self) { self.with(std::mem_fn(&FlowFields::collectGarbage)); })
        .def("get_edge_map",
             [](SharedAlgorithm& self) { return self.with(std::mem_fn(&FlowFields::getEdgeMap)); })
        .def("set_edge_map", [](SharedAlgorithm& self,
                                const Mat& edges) { self.with([&](FlowFields& f) { f.setEdgeMap(edges); }); })
        .def("write",
             [](SharedAlgorithm& self, Text extension) {
                 return self.with([&](FlowFields& f) { return parameterText(f, extension); });
             })
        .def("get_parameters", parametersOf)
        .def("copy_from",
             [](SharedAlgorithm& self, SharedAlgorithm& other) {
                 const Settings copy = other.withSettings(std::mem_fn(&Settings::clone));
                 self.withSettings([&](Settings& settings) { settings = copy; });
             })
        .def("set_parameters", setParametersOf);
}

} // namespace flowfields::io
