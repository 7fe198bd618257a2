// Long generated clips, in which the flow from the first frame to every other is known exactly.
#pragma once

#include <opencv2/core.hpp>

#include <string>
#include <vector>

namespace flowfields::io {

/// Unless a member says otherwise, it is the change from the first frame to the last.
struct ClipOptions
{
    cv::Size size{480, 320};
    int frames = 80;
    /// The background grows or shrinks by this factor, and turns by this many degrees.
    double zoom = 1, turn = 0;
    /// How far smooth waves bend the whole image, in pixels.
    double bending = 0;
    /// Things in the first frame that move on their own, and how many degrees each of them turns.
    int objects = 3;
    double objectRotation = 10;
    /// Posts that are not in the first frame, and pass in front of everything.
    int posts = 2;
    /// The share of the light that is left. Below 1, the light also flickers, and a soft shadow wanders.
    double light = 1;
    /// How far every surface has turned into another image, from 0 to 1.
    double ageing = 0;
    /// The standard deviation of each frame's noise, in grey levels.
    double noise = 2;
};

struct ClipFrame
{
    cv::Mat3b image;
    /// Of the first frame's pixels: where they have gone, and 255 for those that this frame shows.
    cv::Mat2f truth;
    cv::Mat1b visible;
};

/// The surfaces show parts of the `photos`, or dead leaves if there are none. The camera shakes and drifts.
std::vector<ClipFrame> generateClip(const ClipOptions& options, int seed,
                                    const std::vector<cv::Mat3b>& photos = {});

/// Named kinds of clip: "occlusion", "zoom", "light", "ageing", "bending" and "mixed".
std::vector<std::pair<std::string, ClipOptions>> clipKinds();

} // namespace flowfields::io
