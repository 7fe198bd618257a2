#pragma once

#include "flowfields_io/settings/settings.hpp"

#include <optional>

namespace flowfields::io {

/// How the settings that a folder records compare with those that a run asks for. A model's path does not
/// count, since the model may have moved: its content is part of the source's fingerprints.
struct SettingsComparison
{
    /// The first difference, such as "'cellSize: 3', not 'cellSize: 4'". Empty if there is none.
    std::string difference;
    /// The settings to go on with, if the record is of an earlier release and has other values where the run
    /// leaves
    /// the preset's: the folder's own, so that all of its flows share them.
    std::optional<Parameters> earlier;
    bool isOfFirstRelease;
};

/// Throws a FileError if the record is damaged.
SettingsComparison compareSettings(const Path& record, const FlowFields& wanted);

} // namespace flowfields::io
