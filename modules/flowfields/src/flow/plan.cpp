// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "plan.hpp"

#include "alignment.hpp"

namespace cv::flowfields {
Plan planOf(const Options& options)
{
    Plan plan{options.pyramidLevel,     options.stretchContrast, options.alignFrames,
              methodOf(options.preset), options.paper,           options.cascade};
    plan.paper.refinement = plan.cascade.refinement = options.refinement;
    plan.paper.schedule.randomSeed = plan.cascade.randomSeed = options.randomSeed;
    if (plan.method == Method::Paper)
        plan.cascade.coarserLevels = kAlignmentLevel;
    return plan;
}

} // namespace cv::flowfields
