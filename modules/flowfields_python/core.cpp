// flowfields._core: arrays in and out, with the GIL released in between. _core.pyi describes it.
#include "flowfields_io/sequence/flow_sequence.hpp"
#include "flowfields_io/sequence/output_folder.hpp"

#include <pybind11/numpy.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <mutex>

namespace py = pybind11;

namespace {

using cv::Mat;
using tools::FlowFields;
using tools::Path;

/// NumPy's codes for OpenCV's depths from CV_8U on.
constexpr std::string_view kDepthCodes = "BbHhifde";

/// A view of an array that `as_image` has prepared.
Mat matOf(const py::array& array)
{
    const size_t depth = kDepthCodes.find(array.dtype().char_());
    CV_Assert(depth != std::string_view::npos && array.ndim() == 3 && (array.flags() & py::array::c_style));
    if (array.size() == 0)
        return {};
    if (array.shape(2) > 4 || std::max(array.shape(0), array.shape(1)) > INT_MAX)
        throw py::value_error(cv::format(
            "an array has the shape (%zd, %zd, %zd): pass height x width x channels, with at most 4 channels",
            array.shape(0), array.shape(1), array.shape(2)));
    return {static_cast<int>(array.shape(0)), static_cast<int>(array.shape(1)),
            CV_MAKETYPE(static_cast<int>(depth), static_cast<int>(array.shape(2))),
            const_cast<void*>(array.data())};
}

py::array arrayOf(const Mat& mat)
{
    std::vector<py::ssize_t> shape = {mat.rows, mat.cols};
    if (mat.channels() > 1)
        shape.push_back(mat.channels());
    const auto* owned = new Mat(mat.isContinuous() ? mat : mat.clone());
    const py::capsule owner(owned, [](void* pointer) { delete static_cast<Mat*>(pointer); });
    return {py::dtype(std::string(1, kDepthCodes[mat.depth()])), shape, owned->data, owner};
}

class Algorithm
{
public:
    Algorithm(const std::string& preset, const std::string& dataTerm, const std::optional<Path>& parameters)
        : algorithm(tools::createFlowFields(preset, dataTerm, parameters.value_or(Path())))
    {
    }

    /// Without the GIL, two Python threads could otherwise be in one object at once.
    template <typename Call>
    auto with(const Call& call)
    {
        const py::gil_scoped_release release;
        const std::lock_guard lock(mutex);
        return call(*algorithm);
    }

private:
    cv::Ptr<FlowFields> algorithm;
    std::mutex mutex;
};

/// Binds a call that takes two frames and a starting flow, which may be empty, and has two results.
template <typename Call>
auto withTwoResults(Call call)
{
    return [call](Algorithm& self, const py::array& first, const py::array& second, const py::array& start) {
        const Mat a = matOf(first), b = matOf(second);
        Mat one = matOf(start).clone(), other;
        self.with([&](FlowFields& algorithm) { call(algorithm, a, b, one, other); });
        return std::pair(arrayOf(one), arrayOf(other));
    };
}

/// The value of each parameter by its key, with its description and the names that it takes.
py::dict parametersOf(Algorithm& self)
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

void setParametersOf(Algorithm& self, const std::map<std::string, std::variant<double, std::string>>& values)
{
    using Parameter = FlowFields::Parameter;
    tools::Parameters parameters;
    for (const auto& [key, value] : values)
        if (const double* number = std::get_if<double>(&value))
            parameters.push_back({key, Parameter::REAL, *number, {}, {}, {}});
        else
            parameters.push_back({key, Parameter::TEXT, 0, std::get<std::string>(value), {}, {}});
    self.with([&](FlowFields& f) { f.setParameters(parameters); });
}

py::tuple calcAll(Algorithm& self, const py::array& first, const py::array& second, const py::array& start)
{
    const Mat a = matOf(first), b = matOf(second);
    Mat flow = matOf(start).clone(), backward, confidence;
    self.with([&](FlowFields& algorithm) { algorithm.calcAll(a, b, flow, backward, confidence); });
    return py::make_tuple(arrayOf(flow), arrayOf(backward), arrayOf(confidence));
}

py::array interpolate(const py::array& frame, const py::array& sources, const py::array& targets)
{
    const Mat picture = matOf(frame), from = matOf(sources), to = matOf(targets);
    Mat flow;
    {
        const py::gil_scoped_release release;
        cv::optflow::createGeodesicInterpolator()->interpolate(picture, from, picture, to, flow);
    }
    return arrayOf(flow);
}

void raiseIfInterrupted(int, int)
{
    const py::gil_scoped_acquire acquire;
    if (PyErr_CheckSignals() != 0)
        throw py::error_already_set();
}

void translateError(std::exception_ptr thrown)
{
    // File names need not be UTF-8.
    const auto raise = [](PyObject* type, const char* message) {
        PyErr_SetObject(type, py::reinterpret_steal<py::object>(PyUnicode_DecodeFSDefault(message)).ptr());
    };
    try
    {
        std::rethrow_exception(std::move(thrown));
    }
    catch (const cv::Exception& error)
    {
        raise(error.code == cv::Error::StsNoMem ? PyExc_MemoryError : PyExc_ValueError, error.err.c_str());
    }
    catch (const tools::UsageError& error)
    {
        raise(PyExc_ValueError, error.what());
    }
    catch (const tools::FileError& error)
    {
        raise(PyExc_OSError, error.what());
    }
    catch (const std::filesystem::filesystem_error& error)
    {
        raise(PyExc_OSError, error.what());
    }
}

} // namespace

PYBIND11_MODULE(_core, module)
{
    using Frame = const Mat&;
    py::register_local_exception_translator(translateError);
    py::class_<Algorithm>(module, "Algorithm", py::module_local())
        .def(py::init<std::string, std::string, std::optional<Path>>())
        .def("calc",
             withTwoResults([](FlowFields& f, Frame a, Frame b, Mat& flow, Mat&) { f.calc(a, b, flow); }))
        .def("calc_with_confidence", withTwoResults(std::mem_fn(&FlowFields::calcWithConfidence)))
        .def("calc_bidirectional", withTwoResults(std::mem_fn(&FlowFields::calcBidirectional)))
        .def("calc_all", calcAll)
        .def("calc_field", withTwoResults(std::mem_fn(&FlowFields::calcField)))
        .def("calc_matches", withTwoResults(std::mem_fn(&FlowFields::calcMatches)))
        .def("collect_garbage", [](Algorithm& self) { self.with(std::mem_fn(&FlowFields::collectGarbage)); })
        .def("get_edge_map",
             [](Algorithm& self) { return arrayOf(self.with(std::mem_fn(&FlowFields::getEdgeMap))); })
        .def("set_edge_map",
             [](Algorithm& self, const py::array& edges) {
                 self.with([map = matOf(edges)](FlowFields& f) { f.setEdgeMap(map); });
             })
        .def("write",
             [](Algorithm& self, const std::string& extension) {
                 return self.with([&](FlowFields& f) { return tools::parameterText(f, extension); });
             })
        .def("get_parameters", parametersOf)
        .def("set_parameters", setParametersOf)
        .def("claim_folder",
             [](Algorithm& self, const Path& source, const Path& folder, const std::string& format) {
                 return self.with([&](FlowFields& f) {
                     return tools::FlowSequence(source, folder, format, f).expectedPairs();
                 });
             })
        .def("compute_pairs", [](Algorithm& self, const Path& source, const Path& folder,
                                 const std::string& format, int start, std::optional<int> stop) {
            return self.with([&](FlowFields& f) {
                return tools::FlowSequence(source, folder, format, f)
                    .compute({start, stop.value_or(INT_MAX)}, raiseIfInterrupted);
            });
        });
    module.def("interpolate", interpolate);
    module.def("write_file", [](const Path& path, const std::string& text) { tools::writeFile(path, text); });
    module.def("remove_unfinished_files", tools::removeUnfinishedFiles);
    module.def("get_num_threads", cv::getNumThreads);
    module.def("set_num_threads", cv::setNumThreads);
}
