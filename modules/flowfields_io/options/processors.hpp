#pragma once

#include "flowfields_io/files/files.hpp"

namespace flowfields::io {

/// How many processors this process may keep busy. OpenCV's own count misses the quota of most containers.
int processorCount();

/// The smallest quota of a process's control groups and of those above them, in processors and rounded up. It
/// is INT_MAX without one. `membership` is in the form of /proc/self/cgroup, and `root` is where the groups
/// are mounted.
int processorQuota(const std::string& membership, const Path& root);

/// Lowers OpenCV's number of threads to `processorCount`, unless the environment sets that number.
void limitThreadsToProcessors();

} // namespace flowfields::io
