#include "flow_recognition.hpp"

#include "flow_formats.hpp"
#include "flowfields_io/files/bytes.hpp"
#include "flowfields_io/images/exr.hpp"
#include "flowfields_io/images/image_size.hpp"
#include "flowfields_io/images/images.hpp"
#include "tiff_flow.hpp"

#include <algorithm>

namespace flowfields::io {
namespace {

/// The third channel of a flow is 0 or 1: KITTI's mark of known pixels, or the filling of an EXR file.
bool hasThirdChannelOfFlow(const Path& file)
{
    const Bands all = readAllBands(file, kMostMegapixels);
    if (!all.isColour || all.bands.size() > 4)
        return false;
    const cv::Mat& third = all.bands[2].values;
    return cv::countNonZero((third != 0) & (third != 1)) == 0;
}

/// flow_x_NAME.jpg and flow_y_NAME.jpg are grey, and come together.
bool isHalfOfJpegPair(const Path& file)
{
    std::string twin = file.filename().string();
    char& axis = twin.at(std::string_view("flow_").size());
    axis = axis == 'x' ? 'y' : 'x';
    return exists(file.parent_path() / Path(twin)) && readFrame(file).pixels.channels() == 1;
}

} // namespace

bool isOtherThanFlow(const Path& file, Evidence evidence)
{
    const std::string extension = extensionOf(file), head = readEnds(file, 256, 0).head;
    if (startsWith(head, "\x93NUMPY") && head.find('\n') != std::string::npos)
        return statedFlowLength(head) == 0;
    if (isTiff(head))
        return isOtherThanTiffFlow(file);
    if (!isExr(head) && statedImageSize(head).empty() && !startsWith(head, "\xFF\xD8"))
        return false;
    // A PNG's depth and its kind of colour follow its size.
    const bool isInFormat =
        extension == ".png"
            ? startsWith(head, "\x89PNG") && (head.size() < 26 || head.compare(24, 2, "\x10\x02") == 0)
        : extension == ".exr" ? isExr(head)
                              : extension == ".jpg";
    if (!isInFormat || evidence == Evidence::Header)
        return !isInFormat;
    try
    {
        return !(extension == ".jpg" ? isHalfOfJpegPair(file) : hasThirdChannelOfFlow(file));
    }
    catch (const FileError&)
    {
        return true;
    }
}

} // namespace flowfields::io
