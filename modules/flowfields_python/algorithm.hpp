#pragma once

#include "casters.hpp"
#include "flowfields_io/options/settings.hpp"
#include "gil.hpp"

#include <opencv2/core/utils/logger.hpp>

#include <mutex>
#include <optional>

namespace flowfields::io {

/// Silences OpenCV's log while any of these lives, since cv::dnn logs what it then throws. The system's cv2
/// may share that log, so the level is put back.
class QuietOpenCv
{
public:
    QuietOpenCv()
    {
        const std::lock_guard lock(mutex);
        if (count++ == 0)
            level = cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT);
    }
    QuietOpenCv(const QuietOpenCv&) = delete;
    QuietOpenCv& operator=(const QuietOpenCv&) = delete;
    ~QuietOpenCv()
    {
        const std::lock_guard lock(mutex);
        if (--count == 0)
            cv::utils::logging::setLogLevel(level);
    }

private:
    static inline std::mutex mutex;
    static inline int count = 0;
    static inline cv::utils::logging::LogLevel level = cv::utils::logging::LOG_LEVEL_SILENT;
};

class SharedAlgorithm
{
public:
    SharedAlgorithm(const std::string& preset, const std::string& dataTerm,
                    const std::optional<Path>& parameters)
        : settings([&] {
              const QuietOpenCv quiet;
              return Settings(preset, dataTerm, parameters.value_or(Path()));
          }())
    {
    }

    /// Without the GIL, two Python threads could otherwise be in one object at once.
    template <typename Call>
    auto withSettings(const Call& call)
    {
        return withoutGil([&] {
            const std::lock_guard lock(mutex);
            const QuietOpenCv quiet;
            return call(settings);
        });
    }

    template <typename Call>
    auto with(const Call& call)
    {
        return withSettings([&](const Settings& own) { return call(own.algorithm()); });
    }

private:
    Settings settings;
    std::mutex mutex;
};

/// Each adds its part of _core.pyi.
void bindAlgorithm(nb::module_& module);
void bindTracker(nb::module_& module);
void bindFlows(nb::module_& module);
void bindSequences(nb::module_& module);
void bindThreads(nb::module_& module);

} // namespace flowfields::io
