#include "scenes.hpp"

#include "dead_leaves.hpp"
#include "flowfields_io/images/images.hpp"
#include "read_as.hpp"

#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

namespace flowfields::io {
namespace {

using cv::Matx33d;
using cv::Point2d;

struct Layer
{
    /// Both as they appear in the first frame. The background's continue beyond it by reflection.
    cv::Mat3b colours;
    cv::Mat1b opacity;
    bool isBackground;
    /// Takes the first frame's pixels to the second's.
    Matx33d motion;

    /// Time 0 is the first frame and 1 the second.
    Matx33d motionAt(double time) const { return Matx33d::eye() * (1 - time) + motion * time; }
};

Point2d transformed(const Matx33d& transform, Point2d point)
{
    const cv::Vec3d result = transform * cv::Vec3d(point.x, point.y, 1);
    return {result[0] / result[2], result[1] / result[2]};
}

Matx33d shiftBy(Point2d shift)
{
    return {1, 0, shift.x, 0, 1, shift.y, 0, 0, 1};
}

Point2d polar(double length, double angle)
{
    return {length * std::cos(angle), length * std::sin(angle)};
}

class SceneBuilder
{
public:
    SceneBuilder(const SceneOptions& options_, int seed, const std::vector<cv::Mat3b>& photos_)
        : options(options_), photos(photos_), size(options.size), random(0x5CE0E + 7919ULL * seed)
    {
        const Matx33d camera = randomMotion(Point2d(size) / 2, options.backgroundMotion);
        layers.push_back({randomTexture(), cv::Mat1b(size, 255), true, camera});
        if (options.approach > 0)
            addStreet(camera);
        for (int i = 0; i < options.objects; ++i)
            addObject(camera);
    }

    TestPair build()
    {
        TestPair pair{expose(0), expose(1), cv::Mat2f(size), cv::Mat1b(size)};
        const cv::Mat1b before = topLayers(0), after = topLayers(1);
        for (int y = 0; y < size.height; ++y)
            for (int x = 0; x < size.width; ++x)
            {
                const Point2d target = transformed(layers[before(y, x)].motion, Point2d(x, y));
                pair.truth(y, x) = cv::Point2f(target - Point2d(x, y));
                const bool isSeen =
                    cv::Rect({}, size).contains(target) && after(cv::Point(target)) == before(y, x);
                pair.visible(y, x) = isSeen ? 255 : 0;
            }
        return pair;
    }

private:
    double within(double limit) { return random.uniform(-1., 1.) * limit; }

    Point2d randomPoint()
    {
        const double x = random.uniform(0.1, 0.9), y = random.uniform(0.1, 0.9);
        return {x * size.width, y * size.height};
    }

    Matx33d randomMotion(Point2d centre, double longest)
    {
        const double length = longest * random.uniform(0.2, 1.), angle = within(CV_PI);
        const double d = options.deformation, zoom = 1 + within(d), turn = within(d), shear = within(d / 2);
        const Matx33d shape(zoom, shear - turn, 0, shear + turn, zoom, 0, 0, 0, 1);
        return shiftBy(centre + polar(length, angle)) * shape * shiftBy(-centre);
    }

    cv::Mat3b randomTexture()
    {
        if (photos.empty())
            return cv::flowfields::deadLeaves(size, static_cast<int>(random.next() >> 1));
        const cv::Mat3b& photo = photos[random.uniform(0, static_cast<int>(photos.size()))];
        const double fit = std::max(1. * size.width / photo.cols, 1. * size.height / photo.rows);
        const double scale = fit * random.uniform(1.01, 1.3);
        cv::Mat3b scaled;
        cv::resize(photo, scaled, {}, scale, scale, scale < 1 ? cv::INTER_AREA : cv::INTER_CUBIC);
        const int x = random.uniform(0, scaled.cols - size.width + 1),
                  y = random.uniform(0, scaled.rows - size.height + 1);
        return scaled(cv::Rect({x, y}, size)).clone();
    }

    cv::Mat1b polygon(const std::vector<Point2d>& corners) const
    {
        cv::Mat1b opacity(size, 0);
        const std::vector<std::vector<cv::Point>> outline = {{corners.begin(), corners.end()}};
        cv::fillPoly(opacity, outline, 255, cv::LINE_AA);
        return opacity;
    }

    /// Three planes that meet at the vanishing point. Each one's inverse depth is linear in the image.
    void addStreet(const Matx33d& camera)
    {
        const Point2d centre = Point2d(size) / 2 + (randomPoint() - Point2d(size) / 2) / 4;
        const double w = size.width - 1, h = size.height - 1,
                     approach = options.approach * random.uniform(0.5, 1.);
        const auto addPlane = [&](Point2d a, Point2d b, Point2d nearness) {
            const Matx33d forward(1, 0, 0, 0, 1, 0, -approach * nearness.x, -approach * nearness.y, 1);
            layers.push_back({randomTexture(), polygon({centre, a, b}), true,
                              camera * shiftBy(centre) * forward * shiftBy(-centre)});
        };
        addPlane({0, 0}, {0, h}, {-1 / centre.x, 0});
        addPlane({w, 0}, {w, h}, {1 / (w - centre.x), 0});
        addPlane({0, h}, {w, h}, {0, 1 / (h - centre.y)});
    }

    void addObject(const Matx33d& camera)
    {
        const Point2d centre = randomPoint();
        const double radius = size.height * random.uniform(options.minRadius, options.maxRadius);
        const int count = random.uniform(5, 14);
        std::vector<Point2d> corners;
        corners.reserve(count);
        for (int i = 0; i < count; ++i)
            corners.push_back(centre + polar(radius * random.uniform(0.55, 1.2), 2 * CV_PI * i / count));
        layers.push_back(
            {randomTexture(), polygon(corners), false, camera * randomMotion(centre, options.objectMotion)});
    }

    cv::Mat warped(const Layer& layer, const cv::Mat& plane, double time, int interpolation) const
    {
        // warpPerspective rounds positions to 1/32 px only in OpenCV 4, and a seed should give one scene in
        // all.
        constexpr int kSteps = cv::INTER_TAB_SIZE;
        const Matx33d back = layer.motionAt(time).inv();
        cv::Mat2f positions(size);
        positions.forEach([&](cv::Vec2f& position, const int* at) {
            const cv::Point steps = transformed(back, Point2d(at[1], at[0])) * kSteps;
            position = cv::Point2f(steps) / kSteps;
        });
        cv::Mat whole, fractions, result;
        cv::convertMaps(positions, cv::noArray(), whole, fractions, CV_16SC2);
        cv::remap(plane, result, whole, fractions, interpolation,
                  layer.isBackground ? cv::BORDER_REFLECT : cv::BORDER_CONSTANT);
        return result;
    }

    cv::Mat1b topLayers(double time) const
    {
        cv::Mat1b top(size, 0);
        for (size_t i = 1; i < layers.size(); ++i)
            top.setTo(static_cast<double>(i),
                      warped(layers[i], layers[i].opacity, time, cv::INTER_LINEAR) > 127);
        return top;
    }

    cv::Mat render(double time) const
    {
        cv::Mat image = warped(layers[0], layers[0].colours, time, cv::INTER_CUBIC);
        for (size_t i = 1; i < layers.size(); ++i)
        {
            cv::Mat1f opacity;
            warped(layers[i], layers[i].opacity, time, cv::INTER_LINEAR).convertTo(opacity, CV_32F, 1. / 255);
            cv::blendLinear(warped(layers[i], layers[i].colours, time, cv::INTER_CUBIC), image, opacity,
                            cv::Mat1f(1 - opacity), image);
        }
        return image;
    }

    cv::Mat expose(int frame)
    {
        const int samples = options.shutter > 0 ? 13 : 1;
        cv::Mat3f light(size, cv::Vec3f());
        for (int i = 0; i < samples; ++i)
            cv::accumulate(render(frame + options.shutter * ((i + 0.5) / samples - 0.5)), light);
        if (options.defocus > 0)
            cv::GaussianBlur(light, light, {}, options.defocus);

        cv::Mat1f corners(2, 3), gain;
        for (float& corner : corners)
            corner = static_cast<float>((1 + frame * within(options.lighting)) / samples);
        cv::resize(corners, gain, size, 0, 0, cv::INTER_CUBIC);
        cv::Mat3f gains, noise(size);
        cv::cvtColor(gain, gains, cv::COLOR_GRAY2BGR);
        random.fill(noise, cv::RNG::NORMAL, cv::Scalar::all(0), cv::Scalar::all(options.noise));
        cv::Mat image;
        cv::add(light.mul(gains), noise, image, cv::noArray(), CV_8U);
        return image;
    }

    const SceneOptions& options;
    const std::vector<cv::Mat3b>& photos;
    const cv::Size size;
    cv::RNG random;
    std::vector<Layer> layers;
};

} // namespace

std::vector<cv::Mat3b> readSamplePhotos(const Path& folder)
{
    std::vector<cv::Mat3b> photos;
    for (const char* name :
         {"aero1.jpg", "aloeL.jpg", "baboon.jpg", "board.jpg", "building.jpg", "butterfly.jpg",
          "chicky_512.png", "fruits.jpg", "graf1.png", "home.jpg", "leuvenA.jpg", "messi5.jpg", "orange.jpg",
          "squirrel_cls.jpg", "starry_night.jpg", "stuff.jpg"})
        photos.emplace_back(readAs(folder / name, cv::IMREAD_COLOR));
    return photos;
}

TestPair generateScene(const SceneOptions& options, int seed, const std::vector<cv::Mat3b>& photos)
{
    return SceneBuilder(options, seed, photos).build();
}

std::vector<std::pair<std::string, SceneOptions>> sceneKinds()
{
    SceneOptions sharp;
    sharp.size = {896, 432};
    sharp.objects = 9;
    sharp.objectMotion = 70;
    sharp.deformation = 0.06;
    sharp.noise = 0.5;

    SceneOptions blurred = sharp;
    blurred.shutter = 0.4;
    blurred.defocus = 0.8;
    blurred.lighting = 0.12;

    SceneOptions driving = sharp;
    driving.approach = 0.2;
    driving.backgroundMotion = 10;
    driving.deformation = 0.02;
    driving.objects = 3;
    driving.objectMotion = 30;
    driving.maxRadius = 0.15;
    driving.noise = 2.5;
    driving.lighting = 0.15;

    SceneOptions subtle;
    subtle.size = {608, 432};
    subtle.objects = 9;
    subtle.backgroundMotion = 3;
    subtle.objectMotion = 6;
    subtle.deformation = 0.01;
    subtle.noise = 1.5;

    return {{"sharp", sharp}, {"blurred", blurred}, {"driving", driving}, {"subtle", subtle}};
}

} // namespace flowfields::io
