// Calls without the GIL. When Python exits, it ends each daemon thread that asks for the GIL back, by
// unwinding its stack, and C++ then destroys its statics under those that still compute. Either would crash.
// So the exit waits for the calls that run, and their threads then sleep until the process ends.
#pragma once

#include <functional>
#include <optional>
#include <type_traits>

namespace flowfields::io {

/// Lets other Python threads run during a call, which must touch no Python object.
void runWithoutGil(const std::function<void()>& call);

template <typename Call>
auto withoutGil(const Call& call)
{
    if constexpr (std::is_void_v<decltype(call())>)
        runWithoutGil(call);
    else
    {
        std::optional<decltype(call())> result;
        runWithoutGil([&] { result.emplace(call()); });
        return std::move(*result);
    }
}

/// Within such a call, runs Python's signal handlers, and throws nanobind::python_error if one raises. In any
/// other thread than the main one, it only ends the call once Python has ended.
void checkSignals();

/// Whether any thread is in such a call.
bool hasRunningCalls();

/// The module calls this once.
void waitForCallsAtExit();

} // namespace flowfields::io
