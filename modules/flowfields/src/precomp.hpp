// OpenCV's build puts this header before each kernel that it compiles for another instruction set.
#pragma once

#include "common/intrinsics.hpp"
