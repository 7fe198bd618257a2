// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <string_view>

namespace cv::flowfields {

enum class Syntax
{
    Yaml,
    Json,
    Xml
};

/// The parsers of cv::FileStorage recurse without a limit: on brackets, on tags, and in YAML on each
/// indentation, colon and dash. This throws if a text could take them too deep. YAML is indented by one space
/// throughout.
void checkNesting(std::string_view text, Syntax syntax);

} // namespace cv::flowfields
