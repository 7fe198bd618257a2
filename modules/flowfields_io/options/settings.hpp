// From names and parameter files to a configured FlowFields.
#pragma once

#include "flowfields_io/files/files.hpp"
#include "flowfields_io/files/usage_error.hpp"

#include <opencv2/flowfields.hpp>

#include <optional>

namespace flowfields::io {

using cv::optflow::FlowFields;
using Parameters = std::vector<FlowFields::Parameter>;

/// Null if the key is not among them.
const FlowFields::Parameter* findParameter(const Parameters& parameters, const std::string& key);

/// The names that a parameter such as "preset" takes, by value.
std::vector<std::string> namesOf(const std::string& key);

/// FlowFields::loadParameters, with a FileError for whatever is wrong with the file.
Parameters readParameterFile(const Path& path);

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

    /// Takes all values of a folder's record, unless one contradicts what the user has named. It then changes
    /// nothing, and returns that difference, such as "'cellSize: 3', not 'cellSize: 4'". A model's path does
    /// not count, since the model may have moved: its content is part of the source's fingerprints.
    std::optional<std::string> continueRecord(const Path& record);

private:
    cv::Ptr<FlowFields> object;
    Parameters named;
    /// Whether the preset among those is only what the others imply.
    bool isPresetImplied = false;
};

} // namespace flowfields::io
