// Checks every version of every kernel against its reference, and times them.
#include "evaluation/methods.hpp"
#include "flowfields_cli/arguments.hpp"
#include "kernels/kernel_cases.hpp"

#include <iostream>

namespace flowfields::io {
namespace {

/// The least of several batches, since anything else that runs can only add time.
double nanosecondsOf(const std::function<void()>& call)
{
    constexpr int kBatches = 7, kCalls = 20;
    double least = INFINITY;
    for (int batch = 0; batch < kBatches; ++batch)
        least = std::min(least, secondsOf([&] {
                             for (int i = 0; i < kCalls; ++i)
                                 call();
                         }));
    return 1e9 * least / kCalls;
}

void checkAndTime(const Arguments& arguments)
{
    if (!arguments.operands.empty())
        throw UsageError("expected options alone");
    const int width = arguments.integer("width", 256, 1, 4096);
    std::vector<std::string> wrong;
    std::cout << cv::format("%-22s%-11s%12s%13s\n", "kernel", "version", "ns a call", "x reference");
    for (const cv::flowfields::KernelCase& kernel : cv::flowfields::kernelCases())
    {
        for (const std::string& version : disagreeingVersions(kernel, width))
            wrong.push_back(kernel.name + " (" + version + ")");
        double reference = 0;
        for (const cv::flowfields::KernelTrial& trial : kernel.trials(width))
        {
            const double time = nanosecondsOf(trial.run);
            reference = reference > 0 ? reference : time;
            std::cout << cv::format("%-22s%-11s%12.0f%13.1f\n", kernel.name.c_str(), trial.version.c_str(),
                                    time, reference / time);
        }
    }
    if (!wrong.empty())
        CV_Error(cv::Error::StsError, "these differ from their reference: " + listed(wrong));
}

Program describeKernels()
{
    return {"flowfields_kernels",
            "Usage: flowfields_kernels [options]\n\n"
            "Runs every version of every kernel that this processor has, compares it with the plain\n"
            "reference, and times it on input that fits the cache.\n",
            {{"width", "N", "The length of a row (default: 256)."}},
            checkAndTime};
}

} // namespace
} // namespace flowfields::io

int main(int argc, char** argv)
{
    return flowfields::io::runProgram(flowfields::io::describeKernels, argc, argv);
}
