// From names and parameter files to a configured FlowFields.
#pragma once

#include "arguments.hpp"
#include "files.hpp"

#include <opencv2/flowfields.hpp>

namespace tools {

using cv::optflow::FlowFields;

/// --preset, --data and --params.
std::vector<OptionSpec> settingOptions();

/// Applies a parameter file in YAML, JSON or XML, as `save` writes it or as people type it: in UTF-8 or
/// UTF-16, with or without the YAML header and the enclosing node.
void applyParameters(std::string_view bytes, const Path& path, FlowFields& algorithm);

/// The parameters as `save` writes them in YAML, or in the format of another extension.
std::string parameterText(const FlowFields& algorithm, const std::string& extension = ".yml");

/// An empty name or path means the default. A file that contradicts a name is refused.
cv::Ptr<FlowFields> createFlowFields(const std::string& preset, const std::string& dataTerm,
                                     const Path& parameters);

} // namespace tools
