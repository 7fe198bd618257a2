// Only a program that links the library's objects can use this.
#pragma once

#include "api/internal.hpp"
#include "flowfields_cli/arguments.hpp"
#include "flowfields_io/files/files.hpp"
#include "methods.hpp"

namespace flowfields::io {

constexpr const char* kWeightsHelp = "Weights of the learned fit to try in place of the built-in ones.";

/// Gives one of our methods the weights of the option --weights, if that is there.
inline void applyTrialWeights(const Arguments& arguments, const Method& method)
{
    if (arguments.has("weights") && method.ours())
        cv::flowfields::setFitWeights(*method.ours(), readFile(arguments.text("weights")));
}

} // namespace flowfields::io
