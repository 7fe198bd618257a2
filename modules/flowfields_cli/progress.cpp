#include "progress.hpp"

#include <opencv2/core.hpp>

#include <iostream>
#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

namespace flowfields::io {

std::string progressText(int done, int computed, int total, double seconds)
{
    if (done > total)
        return cv::format("%d pairs", done);
    std::string text = cv::format("%d of %d pairs", done, total);
    if (computed == 0 || done == total)
        return text;
    const int left = cvCeil(std::min(seconds / computed * (total - done), 1e9));
    return text + (left >= 3600 ? cv::format(", %d:%02d:%02d left", left / 3600, left / 60 % 60, left % 60)
                                : cv::format(", %d:%02d left", left / 60, left % 60));
}

ProgressLine::~ProgressLine()
{
    if (isShown)
        std::cerr << "\n";
}

void ProgressLine::show(int done, int computed)
{
    constexpr int kStandardError = 2;
    if (!isatty(kStandardError))
        return;
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    std::cerr << cv::format("\r%-40s", progressText(done, computed, total, elapsed.count()).c_str());
    isShown = true;
}

} // namespace flowfields::io
