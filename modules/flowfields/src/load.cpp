// Algorithm::load for FlowFields: OpenCV's own steps, for files with a byte-order mark too.
#include <opencv2/flowfields.hpp>

#include <fstream>
#include <sstream>

namespace cv {
namespace {

FileStorage openParameterFile(const String& filename)
{
    std::ifstream file(filename, std::ios::binary);
    std::string start(3, '\0');
    if (!file.read(start.data(), 3) || start != "\xEF\xBB\xBF")
        return {filename, FileStorage::READ};
    std::ostringstream text;
    text << file.rdbuf();
    return {text.str(), FileStorage::READ | FileStorage::MEMORY};
}

} // namespace

template <>
Ptr<optflow::FlowFields> Algorithm::load<optflow::FlowFields>(const String& filename, const String& objname)
{
    const FileStorage storage = openParameterFile(filename);
    if (!storage.isOpened())
        CV_Error_(Error::StsError,
                  ("%s cannot be opened: name a parameter file that exists", filename.c_str()));
    const FileNode node = objname.empty() ? storage.getFirstTopLevelNode() : storage[objname];
    if (node.empty())
        return {};
    Ptr<optflow::FlowFields> algorithm = optflow::FlowFields::create();
    algorithm->read(node);
    return algorithm;
}

} // namespace cv
