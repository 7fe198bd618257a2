// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <opencv2/core.hpp>

namespace cv::flowfields {

/// Refuses an output that cannot take the result, before any work is done and any other output is written.
inline void checkOutput(OutputArray output, const char* name, int type, Size size)
{
    if (!output.needed())
        return;
    if (output.fixedType() && output.type() != type)
        CV_Error_(Error::StsUnmatchedFormats,
                  ("%s can only hold %s: pass a cv::Mat or an array of %s", name,
                   typeToString(output.type()).c_str(), typeToString(type).c_str()));
    if (output.fixedSize() && !size.empty() && output.size() != size)
        CV_Error_(Error::StsUnmatchedSizes,
                  ("%s can only hold %dx%d values: pass a cv::Mat or an array of %dx%d", name, output.cols(),
                   output.rows(), size.width, size.height));
}

/// `result` is not used afterwards, so an empty Mat can take it without a copy.
inline void writeOutput(const Mat& result, OutputArray output)
{
    if (output.isMat() && output.empty() && !result.empty())
        output.assign(result);
    else if (output.needed())
        result.copyTo(output);
}

/// N x 1. OpenCV 5 would make a row of a vector.
template <typename Value>
Mat columnOf(const std::vector<Value>& values)
{
    Mat column(static_cast<int>(values.size()), 1, traits::Type<Value>::value);
    std::copy(values.begin(), values.end(), reinterpret_cast<Value*>(column.data));
    return column;
}

} // namespace cv::flowfields
