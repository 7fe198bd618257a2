// A folder of flows records what they were computed from, so that a rerun adds only flows that belong there.
//   flowfields-parameters.yml   the settings, as a parameter file
//   flowfields-source.txt       "flowfields-source 1", then a line of "FINGERPRINT NAME" per source file
#pragma once

#include "flowfields_io/frames/frame_source.hpp"
#include "flowfields_io/settings/settings.hpp"

#include <optional>

namespace tools {

/// Creates the folder and its records. Throws, and changes nothing, if it holds flows that were computed with
/// other settings, from other frames, or by something else. Returns the settings to go on with,
/// if the folder was begun with earlier values of the same preset.
std::optional<Parameters> claimFolder(const Path& folder, const FrameSource& source,
                                      const FlowFields& algorithm);

/// Removes the temporary files that a killed run left. No other run may be writing to the folder.
void removeUnfinishedFiles(const Path& folder);

} // namespace tools
