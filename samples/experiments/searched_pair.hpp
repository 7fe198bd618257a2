// The library's stages one by one, for experiments that look between them.
#pragma once

#include "../evaluation/test_pair.hpp"

#include <common/field.hpp>
#include <features/features.hpp>
#include <features/frames.hpp>
#include <search/schedule.hpp>

namespace tools {

namespace stages = cv::flowfields;

struct SearchedPair
{
    SearchedPair(const TestPair& pair, stages::Options options);

    /// The forward field and `backwardFields` backward ones.
    std::vector<stages::Field> fields(int backwardFields) const;
    /// Filters, sparsifies, interpolates and refines.
    cv::Mat2f denseFlow(const std::vector<stages::Field>& fields) const;

    stages::Options options;
    stages::FramePair frames;
    std::vector<stages::Scale> schedule;
    stages::FrameFeatures first, second;
};

/// The conference version with census, from every 2^k-th pixel on.
stages::Options conferenceOptions(int k);

} // namespace tools
