// Generated scenes of moving layers, whose ground truth is exact.
#pragma once

#include "flowfields_io/files/files.hpp"
#include "test_pair.hpp"

namespace flowfields::io {

struct SceneOptions
{
    cv::Size size{640, 360};
    /// The longest shifts of the background and of the objects on top of that, in pixels.
    double backgroundMotion = 20, objectMotion = 40;
    /// The largest relative change of shape of any layer: rotation, scale and shear.
    double deformation = 0.04;
    /// Drives towards the background as towards a road and two walls, by this share of the nearest depth.
    double approach = 0;
    int objects = 6;
    /// The objects' radii, as shares of the frame's height.
    double minRadius = 0.05, maxRadius = 0.3;
    /// The share of the time between the frames during which each is exposed, which blurs motion.
    double shutter = 0;
    /// The standard deviations of the lens blur in pixels and of the noise in grey levels.
    double defocus = 0, noise = 0;
    /// The largest relative change of brightness in the second frame, which varies across it.
    double lighting = 0;
};

/// The photographs among OpenCV's sample data, which Debian has in opencv-doc.
std::vector<cv::Mat3b> readSamplePhotos(const Path& folder);

/// The layers show parts of the `photos`, or dead leaves if there are none.
TestPair generateScene(const SceneOptions& options, int seed, const std::vector<cv::Mat3b>& photos = {});

/// Named kinds of scene: "sharp", "blurred", "driving" and "subtle".
std::vector<std::pair<std::string, SceneOptions>> sceneKinds();

} // namespace flowfields::io
