// What a call would take on more cores than this machine has. It is an upper bound on the gain: simulated
// cores share no cache and no memory bus, and never slow each other down.
#pragma once

#include <functional>

namespace flowfields::io {

struct SimulatedTimes
{
    /// In seconds: on one core, on all of them, and the part of both that lies between the parallel loops.
    double alone = 0, shared = 0, serial = 0;
    int loops = 0;
};

/// Runs `call` with a back end of cv::parallel_for_ that times each loop's tasks one by one. Each task goes
/// to the core that is free first, and the loop is booked as its longest share plus 5 microseconds.
SimulatedTimes simulateCores(int cores, const std::function<void()>& call);

} // namespace flowfields::io
