#include "algorithm.hpp"

namespace flowfields::io {
namespace {

using cv::Mat;
using python::Object;
using python::objectOf;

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

/// The value of each parameter by its key, with its description and the names that it takes.
Object parametersOf(SharedAlgorithm& self)
{
    using Parameter = FlowFields::Parameter;
    Object all(PyDict_New());
    for (const Parameter& p : self.with(std::mem_fn(&FlowFields::getParameters)))
    {
        const Object value = p.kind == Parameter::TEXT      ? objectOf(python::Bytes{p.text})
                             : p.kind == Parameter::REAL    ? objectOf(p.number)
                             : p.kind == Parameter::INTEGER ? objectOf(static_cast<int>(p.number))
                                                            : objectOf(p.number != 0);
        all.setItem(p.key.c_str(), objectOf(std::tuple(value, p.description, p.names)));
    }
    return all;
}

void setParametersOf(SharedAlgorithm& self, const std::map<std::string, Object>& values)
{
    using Parameter = FlowFields::Parameter;
    Parameters parameters;
    for (const auto& [key, value] : values)
        if (PyBytes_Check(value.get()))
            parameters.push_back({key, Parameter::TEXT, 0, python::stringOf(value), {}, {}});
        else
            parameters.push_back({key, Parameter::REAL, python::valueOf<double>(value), {}, {}, {}});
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

void bindAlgorithm(const Object& module)
{
    using Array = const Mat&;
    using Text = const std::string&;
    python::Class<SharedAlgorithm, Text, Text, const std::optional<Path>&>(module, "Algorithm")
        .method("calc",
                withTwoResults([](FlowFields& f, Array a, Array b, Mat& flow, Mat&) { f.calc(a, b, flow); }))
        .method("calc_with_confidence", withTwoResults(std::mem_fn(&FlowFields::calcWithConfidence)))
        .method("calc_bidirectional", withTwoResults(std::mem_fn(&FlowFields::calcBidirectional)))
        .method("calc_all", calcAll)
        .method("calc_field", withTwoResults(std::mem_fn(&FlowFields::calcField)))
        .method("calc_matches", withTwoResults(std::mem_fn(&FlowFields::calcMatches)))
        .method("collect_garbage",
                [](SharedAlgorithm& self) { self.with(std::mem_fn(&FlowFields::collectGarbage)); })
        .method("get_edge_map",
                [](SharedAlgorithm& self) { return self.with(std::mem_fn(&FlowFields::getEdgeMap)); })
        .method("set_edge_map",
                [](SharedAlgorithm& self, const Mat& edges) {
                    self.with([&](FlowFields& f) { f.setEdgeMap(edges); });
                })
        .method("write",
                [](SharedAlgorithm& self, Text extension) {
                    return self.with([&](FlowFields& f) { return parameterText(f, extension); });
                })
        .method("get_parameters", parametersOf)
        .method("copy_from",
                [](SharedAlgorithm& self, SharedAlgorithm& other) {
                    const Settings copy = other.withSettings(std::mem_fn(&Settings::clone));
                    self.withSettings([&](Settings& settings) { settings = copy; });
                })
        .method("set_parameters", setParametersOf);
}

} // namespace flowfields::io
