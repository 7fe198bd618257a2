// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The one loader of parameter files: for Algorithm::load, the programs and Python.
#include "../precomp.hpp"

#include "parameter_text.hpp"
#include "parameters.hpp"

#include <cerrno>
#include <fstream>
#include <system_error>
#ifdef FLOWFIELDS_WITH_ZLIB
#include <zlib.h>
#endif

namespace cv::flowfields {
namespace {

/// Collects what `read(buffer, size)` gives until it returns 0. A negative count is a failure.
template <typename Read>
std::string readAll(const Read& read)
{
    // A file may hold other objects' data beside the parameters.
    constexpr size_t kLargest = 1 << 30;
    std::string bytes, block(1 << 16, '\0');
    while (const std::streamsize count = read(block.data(), static_cast<int>(block.size())))
    {
        if (count < 0)
            CV_Error(Error::StsError,
                     "cannot be read: " + (errno ? std::generic_category().message(errno) : "it is damaged"));
        bytes.append(block, 0, count);
        if (bytes.size() > kLargest)
            CV_Error(Error::StsParseError, "not a parameter file: it is larger than 1 GB");
        // No text has this, so a video or a device is refused without reading all of it.
        if (bytes.find(std::string(4, '\0'), bytes.size() - count) != std::string::npos)
            break;
    }
    return bytes;
}

std::string fileBytes(const String& filename)
{
    errno = 0;
#ifdef FLOWFIELDS_WITH_ZLIB
    // It passes a file that is not compressed through.
    const std::unique_ptr<gzFile_s, decltype(&gzclose)> file(gzopen(filename.c_str(), "rb"), gzclose);
    return readAll([&](char* buffer, int size) {
        const int count = file ? gzread(file.get(), buffer, size) : -1;
        int status = Z_OK;
        gzerror(file.get(), &status);
        return status == Z_OK ? count : -1;
    });
#else
    std::ifstream file(filename, std::ios::binary);
    return readAll([&](char* buffer, int size) {
        return file.is_open() && !file.read(buffer, size).bad() ? file.gcount() : -1;
    });
#endif
}

/// The parameters lie in the named node, or else in the first map that holds values.
Parameters parametersUnder(const FileNode& root, const String& objname)
{
    FileNode node = objname.empty() || !root.isMap() ? root : root[objname];
    while (node.isMap() && node.size() > 0 && (*node.begin()).isMap())
        node = *node.begin();
    return node.empty() || node.isNone() ? Parameters() : parametersIn(node);
}

std::string syntaxMessage(const Exception& error, int addedLines)
{
    // The parsers put "(LINE): MESSAGE" where the function's name belongs.
    const size_t end = error.func.find("): ");
    if (error.func.rfind('(', 0) != 0 || end == std::string::npos)
        return "not valid YAML, JSON or XML (" + error.err + ")";
    return format("not valid YAML, JSON or XML (line %d: %s)", std::stoi(error.func.substr(1)) - addedLines,
                  error.func.substr(end + 3).c_str());
}

Parameters parseParameters(std::string_view bytes, const String& objname)
{
    std::vector<std::string> numericKeys = {"formatVersion", "preset", "dataTerm"};
    for (const auto& [key, scope] : parameterScopes())
        if (key != "model")
            numericKeys.push_back(key);
    const std::string text = storageText(bytes, numericKeys);
    const bool isYaml = text[0] == '%';
    FileStorage storage;
    try
    {
        storage.open(text, FileStorage::READ | FileStorage::MEMORY);
    }
    catch (const Exception& error)
    {
        CV_Error(Error::StsParseError, syntaxMessage(error, isYaml ? kAddedYamlLines : 0));
    }
    catch (const std::length_error&)
    {
        CV_Error(Error::StsParseError, "not valid YAML (a line has a colon but no key)");
    }
    return parametersUnder(isYaml ? storage.getFirstTopLevelNode() : storage.root(), objname);
}

Parameters parametersInFile(const String& filename, const String& objname)
{
#ifndef FLOWFIELDS_WITH_ZLIB
    // Only OpenCV's own zlib can unpack it. Such a file comes from save(), and not from an editor.
    if (filename.size() > 3 && filename.substr(filename.size() - 3) == ".gz")
        if (const FileStorage storage(filename, FileStorage::READ); storage.isOpened())
            return parametersUnder(storage.root(), objname);
#endif
    return parseParameters(fileBytes(filename), objname);
}

/// Null if there are no parameters, as Algorithm::load has it.
Ptr<FlowFields> createWith(const Parameters& parameters)
{
    if (parameters.empty())
        return {};
    Ptr<FlowFields> algorithm = FlowFields::create();
    algorithm->setParameters(parameters);
    return algorithm;
}

} // namespace
} // namespace cv::flowfields

namespace cv {

std::vector<optflow::FlowFields::Parameter> optflow::FlowFields::loadParameters(const String& filename,
                                                                                const String& objname)
{
    try
    {
        return flowfields::parametersInFile(filename, objname);
    }
    catch (const Exception& problem)
    {
        CV_Error(problem.code, filename + ": " + problem.err);
    }
}

template <>
Ptr<optflow::FlowFields> Algorithm::load<optflow::FlowFields>(const String& filename, const String& objname)
{
    return flowfields::createWith(optflow::FlowFields::loadParameters(filename, objname));
}

template <>
Ptr<optflow::FlowFields> Algorithm::loadFromString<optflow::FlowFields>(const String& strModel,
                                                                        const String& objname)
{
    return flowfields::createWith(flowfields::parseParameters(strModel, objname));
}

} // namespace cv
