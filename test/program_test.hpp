#pragma once

#include "test_common.hpp"

#include "flowfields_io/files/folder_lock.hpp"
#include "flowfields_io/source/source.hpp"

#include <fstream>
#include <map>
#ifndef _WIN32
#include <sys/wait.h>
#endif

namespace cv::flowfields {

inline std::unique_ptr<io::Source> opened(const io::Path& path)
{
    return io::openSource(path, {{}, 40});
}

/// Another reader of the same source, which does not list or index it again.
inline std::unique_ptr<io::Source> reopened(const io::Source& source)
{
    return io::unpackSource(source.packed({0, source.count()}), source.path, source.options);
}

/// Runs the built programs in a scratch folder that holds a.png and b.png, which differ by (4, 2).
class ProgramTest : public testing::Test
{
protected:
    void SetUp() override
    {
        std::tie(first, second) = shiftedPair({72, 56}, {4, 2});
        imwrite(folder / "a.png", first);
        imwrite(folder / "b.png", second);
    }

    /// Runs a shell command, and returns its exit code. `output` receives what it printed.
    int run(const std::string& command)
    {
        const ScratchFolder logs;
#ifdef _WIN32
        std::string line = "cd /d '" + folder.path.string() +
                           "' && set 'PATH=" + std::filesystem::absolute(FLOWFIELDS_PROGRAMS).string() +
                           ";%PATH%' && " + command + " >'" + logs / "log" + "' 2>&1";
        std::replace(line.begin(), line.end(), '\'', '"');
        const int code = std::system(line.c_str());
#else
        const std::string line = "cd '" + folder.path.string() +
                                 "' && PATH='" FLOWFIELDS_PROGRAMS "':$PATH && (" + command + ") >'" +
                                 logs / "log" + "' 2>&1";
        const int status = std::system(line.c_str()), code = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
#endif
        // As text, in which Windows' line ends become plain ones.
        std::ostringstream text;
        text << std::ifstream(logs / "log").rdbuf();
        output = text.str();
        return code;
    }

    /// The command must fail with this code and these words, and must leave the folder as it was.
    void expectRefusal(const std::string& command, int code, const std::vector<std::string>& words)
    {
        const auto before = contents();
        EXPECT_EQ(run(command), code) << command << "\n" << output;
        for (const std::string& word : words)
            EXPECT_NE(output.find(word), std::string::npos) << "'" << word << "' is not in: " << output;
        EXPECT_TRUE(contents() == before) << command;
    }

    std::map<std::string, std::string> contents() const
    {
        std::map<std::string, std::string> files;
        for (const auto& entry : std::filesystem::recursive_directory_iterator(folder.path))
            if (entry.path().filename() != io::FolderLock::kFile)
                files[entry.path().string()] = entry.is_regular_file() ? io::readFile(entry.path()) : "";
        return files;
    }

    const ScratchFolder folder;
    Mat first, second;
    std::string output;
};

} // namespace cv::flowfields
