// From names and parameter files to a configured FlowFields.
#pragma once

#include "flowfields_io/files/files.hpp"
#include "usage_error.hpp"

#include <opencv2/flowfields.hpp>

#include <optional>

namespace flowfields::io {

using cv::optflow::FlowFields;
using Parameters = std::vector<FlowFields::Parameter>;

/// Null if the key is not among them.
const FlowFields::Parameter* findParameter(const Parameters& parameters, const std::string& key);

/// The names that a parameter such as "preset" takes, by value.
std::vector<std::string> namesOf(const std::string& key);

/// FlowFields::loadParameters and setParameters, with a FileError for whatever is wrong with the file.
Parameters readParameterFile(const Path& path);
void applyParameters(const Parameters& parameters, const Path& origin, FlowFields& algorithm);

/// The parameters as `save` writes them in YAML, or in the format of another extension.
std::string parameterText(const FlowFields& algorithm, const std::string& extension = ".yml");

/// The algorithm that a user has asked for. Where no preset is named it is ACCURATE, or PLUS_FAST as soon as
/// a data term or a parameter of the paper's method is named.
class Settings
{
public:
    /// An empty name or path means the default. A file that contradicts a name is refused.
    Settings(const std::string& preset, const std::string& dataTerm, const Path& parameters);

    FlowFields& algorithm() const { return *object; }
    Settings clone() const;

    /// As FlowFields::setParameters.
    void set(const Parameters& parameters);

    /// Takes PLUS_FAST if that is the preset of a folder's record, and the user has left the preset open.
    void continueRecord(const Path& record);

private:
    cv::Ptr<FlowFields> object;
    /// What has been set, as long as nothing has decided the preset.
    std::optional<Parameters> withoutPreset;
};

} // namespace flowfields::io
