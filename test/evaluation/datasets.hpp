// Sintel, KITTI and Middlebury in their official folder layouts, whole or in part.
#pragma once

#include "flowfields_io/files/files.hpp"
#include "test_pair.hpp"

#include <functional>
#include <map>

namespace flowfields::io {

struct NamedPair
{
    std::string name;
    /// Throws a FileError if one of the pair's files is damaged or does not fit the others.
    std::function<TestPair()> load;
};

/// The pairs of each set: "clean", "final", "kitti", "middlebury", and by its own name each folder of
/// PAIR/{first.png,second.png,truth.flo}.
using DataSets = std::map<std::string, std::vector<NamedPair>>;

/// Finds the pairs that have both frames and ground truth, in `root` and up to three levels below it.
DataSets findDataSets(const Path& root);

} // namespace flowfields::io
