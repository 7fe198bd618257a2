#include "clips.hpp"

#include "common/opencv_geometry.hpp"
#include "dead_leaves.hpp"

#include <opencv2/imgproc.hpp>

namespace flowfields::io {
namespace {

/// Textures are stored this many times larger, so that linear sampling is exact enough.
constexpr int kOversampling = 3;

/// An ellipse or a band, whose own coordinates are those of the first frame.
struct Surface
{
    cv::Mat3b young, old;
    cv::Point2d centre;
    /// The half axes. The background's are infinite, and so is a post's second.
    cv::Point2d radii;
    cv::Point2d travel, swing;
    double zoom, turn;

    /// From 0 outside to 1 inside, over one pixel.
    double opacityAt(cv::Point2d own) const
    {
        const cv::Point2d at((own.x - centre.x) / radii.x, (own.y - centre.y) / radii.y);
        return std::clamp((1 - cv::norm(at)) * std::min(radii.x, radii.y) + 0.5, 0., 1.);
    }

    /// From its own coordinates to a frame's, at a time from 0 to 1.
    cv::Matx33d motionAt(double time, cv::Point2d shake) const
    {
        const double scale = std::pow(zoom, time), c = scale * std::cos(turn * time),
                     s = scale * std::sin(turn * time);
        const cv::Point2d place = centre + travel * time + swing * std::sin(7 * time) + shake;
        return {c, -s, place.x - c * centre.x + s * centre.y, s, c, place.y - s * centre.x - c * centre.y, 0,
                0, 1};
    }
};

cv::Point2d movedBy(const cv::Matx33d& m, cv::Point2d p)
{
    return {m(0, 0) * p.x + m(0, 1) * p.y + m(0, 2), m(1, 0) * p.x + m(1, 1) * p.y + m(1, 2)};
}

class ClipBuilder
{
public:
    ClipBuilder(const ClipOptions& options_, int seed, const std::vector<cv::Mat3b>& photos_)
        : options(options_), photos(photos_), size(options.size), random(0xC11B + 7919ULL * seed),
          nextPhoto(5ULL * seed)
    {
        const double w = size.width, h = size.height, degree = CV_PI / 180;
        add({w / 2, h / 2}, {kEndless, kEndless}, within(h / 6), within(h / 30),
            seed % 2 ? options.zoom : 1 / options.zoom, sign() * options.turn * degree);
        for (int i = 0; i < options.objects; ++i)
        {
            const cv::Point2d centre = cv::Point2d(w / 2, h / 2) + within(h / 2.5),
                              radii = cv::Point2d(h / 7, h / 7) + within(h / 16);
            add(centre, radii, cv::Point2d(w / 2, h / 2) + within(h / 2) - centre, within(h / 8),
                std::pow(options.zoom, random.uniform(-0.6, 0.6)), sign() * options.objectRotation * degree);
        }
        for (int i = 0; i < options.posts; ++i)
        {
            const double direction = sign(), start = w * (0.7 + 0.9 * i);
            add({w / 2 - direction * start, h / 2}, {w * random.uniform(0.04, 0.12), kEndless},
                {direction * w * (1 + options.posts), 0}, {}, 1, 0);
        }
    }

    ClipFrame frameAt(int number)
    {
        time = number / std::max(options.frames - 1., 1.);
        const cv::Point2d shake = number > 0 ? within(2.5) : cv::Point2d();
        motions.clear();
        inverses.clear();
        for (const Surface& surface : surfaces)
            inverses.push_back(motions.emplace_back(surface.motionAt(time, shake)).inv());
        ClipFrame frame{exposed(painted(), number), cv::Mat2f(size), cv::Mat1b(size)};
        frame.truth.forEach([&](cv::Vec2f& flow, const int* at) {
            const cv::Point2d pixel(at[1], at[0]);
            size_t own = surfaces.size() - 1;
            while (surfaces[own].opacityAt(pixel) < 0.5)
                --own;
            const cv::Point2d straight = movedBy(motions[own], pixel);
            cv::Point2d target = straight;
            for (int i = 0; i < 12 && options.bending > 0; ++i)
                target += straight - unbent(target);
            flow = cv::Point2f(target - pixel);
            bool isSeen = cv::Rect2d(-0.5, -0.5, size.width, size.height).contains(target);
            for (size_t above = own + 1; above < surfaces.size(); ++above)
                isSeen &= surfaces[above].opacityAt(movedBy(inverses[above], straight)) < 0.5;
            frame.visible(at[0], at[1]) = isSeen ? 255 : 0;
        });
        return frame;
    }

private:
    static constexpr double kEndless = 1e9;

    double sign() { return random.uniform(0, 2) ? 1 : -1; }

    cv::Point2d within(double limit)
    {
        const double x = random.uniform(-limit, limit), y = random.uniform(-limit, limit);
        return {x, y};
    }

    /// Half as large again as a frame. It continues by reflection.
    cv::Mat3b randomTexture()
    {
        const cv::Size own = size * 3 / 2;
        const int choice = random.uniform(0, 1 << 20);
        cv::Mat3b texture = photos.empty() ? cv::flowfields::deadLeaves(own, choice)
                                           : photos[nextPhoto % photos.size()].clone();
        // No two surfaces look the same, which nothing could tell apart.
        if (!photos.empty() && nextPhoto++ / photos.size() % 2)
            cv::flip(texture, texture, -1);
        const double scale = std::max(1. * own.width / texture.cols, 1. * own.height / texture.rows);
        cv::resize(texture, texture, {}, scale, scale, scale < 1 ? cv::INTER_AREA : cv::INTER_CUBIC);
        cv::resize(texture, texture, {}, kOversampling, kOversampling, cv::INTER_CUBIC);
        cv::GaussianBlur(texture, texture, {}, 0.4 * kOversampling);
        return texture(cv::Rect({}, own * kOversampling) & cv::Rect({}, texture.size())).clone();
    }

    void add(cv::Point2d centre, cv::Point2d radii, cv::Point2d travel, cv::Point2d swing, double zoom,
             double turn)
    {
        const cv::Mat3b young = randomTexture(), old = options.ageing > 0 ? randomTexture() : young;
        surfaces.push_back({young, old, centre, radii, travel, swing, zoom, turn});
    }

    cv::Point2d unbent(cv::Point2d place) const
    {
        if (options.bending == 0)
            return place;
        const cv::Point2d phase = place * (7. / size.height) + cv::Point2d(2 * time, 3 * time);
        return place +
               options.bending * std::sin(2 * time) * cv::Point2d(std::sin(phase.y), std::sin(phase.x));
    }

    cv::Mat3f painted() const
    {
        cv::Mat2d straight(size);
        straight.forEach([&](cv::Vec2d& place, const int* at) { place = unbent(cv::Point(at[1], at[0])); });
        cv::Mat3f canvas(size, cv::Vec3f());
        for (size_t i = 0; i < surfaces.size(); ++i)
        {
            const Surface& surface = surfaces[i];
            cv::Mat2f places(size);
            cv::Mat1f opacity(size);
            places.forEach([&](cv::Vec2f& place, const int* at) {
                const cv::Point2d own = movedBy(inverses[i], straight(at[0], at[1]));
                opacity(at[0], at[1]) = static_cast<float>(surface.opacityAt(own));
                place = cv::Point2f((own - surface.centre + cv::Point2d(size) * 0.75) * kOversampling);
            });
            const cv::Rect covered = cv::boundingRect(cv::Mat(opacity > 0));
            if (covered.empty())
                continue;
            const auto sampled = [&](const cv::Mat3b& texture) {
                cv::Mat colours;
                cv::remap(texture, colours, places(covered), cv::noArray(), cv::INTER_LINEAR,
                          cv::BORDER_REFLECT);
                colours.convertTo(colours, CV_32F);
                return colours;
            };
            cv::Mat colours = sampled(surface.young), part = canvas(covered);
            if (const double age = options.ageing * time; age > 0)
                colours = colours * (1 - age) + sampled(surface.old) * age;
            cv::blendLinear(colours, part, opacity(covered), 1 - opacity(covered), part);
        }
        return canvas;
    }

    cv::Mat3b exposed(cv::Mat3f canvas, int number)
    {
        const double change = 1 - options.light, flicker = number > 0 ? random.uniform(-0.1, 0.1) : 0,
                     gain = (1 - change * time) * (1 + change * flicker);
        canvas.forEach([&](cv::Vec3f& colour, const int* at) {
            const double fromShadow = ((at[1] + 0.5 * at[0]) / size.width + 0.4 - 1.6 * time) / 0.15;
            colour *= gain * (1 - 0.8 * change / (1 + std::pow(fromShadow, 4)));
        });
        cv::Mat3f noise(size);
        random.fill(noise, cv::RNG::NORMAL, cv::Scalar(), cv::Scalar::all(options.noise));
        return cv::Mat(canvas + noise);
    }

    const ClipOptions options;
    const std::vector<cv::Mat3b>& photos;
    const cv::Size size;
    cv::RNG random;
    size_t nextPhoto;
    /// From the back to the front.
    std::vector<Surface> surfaces;
    /// Of the frame that is being made.
    double time = 0;
    std::vector<cv::Matx33d> motions, inverses;
};

} // namespace

std::vector<ClipFrame> generateClip(const ClipOptions& options, int seed,
                                    const std::vector<cv::Mat3b>& photos)
{
    ClipBuilder builder(options, seed, photos);
    std::vector<ClipFrame> frames(options.frames);
    for (int number = 0; number < options.frames; ++number)
        frames[number] = builder.frameAt(number);
    return frames;
}

std::vector<std::pair<std::string, ClipOptions>> clipKinds()
{
    ClipOptions occlusion, zoom, light, ageing, bending, mixed;
    zoom.zoom = 2;
    zoom.turn = 30;
    zoom.objectRotation = 60;
    light.light = 0.4;
    ageing.ageing = 1;
    bending.bending = 12;
    bending.objects = 0;
    bending.noise = 8;
    mixed.zoom = 1.6;
    mixed.turn = 12;
    mixed.objectRotation = 30;
    mixed.light = 0.55;
    mixed.ageing = 0.2;
    return {{"occlusion", occlusion}, {"zoom", zoom},       {"light", light},
            {"ageing", ageing},       {"bending", bending}, {"mixed", mixed}};
}

} // namespace flowfields::io
