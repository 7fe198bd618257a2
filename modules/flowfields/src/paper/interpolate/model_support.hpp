// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The robust fit of one model. It is all inline, since it runs several times for every match.
#pragma once

#include "../../common/intrinsics.hpp"
#include "local_models.hpp"

namespace cv::flowfields {

/// The ridge term of the fit: it is added to the variance of the positions, in pixels squared. Along a
/// direction in which the matches do not spread, it holds the slopes at zero.
constexpr double kSlopeRidge = 0.3;
/// The same for a homography's tilt, in pixels to the fourth power.
constexpr double kTiltRidge = 3e4;
/// Slopes that explain this share of the variance that they leave unexplained are halved.
constexpr double kNoiseShare = 0.7;

/// The matches that one model is fitted to, relative to its centre. The sums use 128 bits on every processor,
/// so that they round alike.
class ModelSupport
{
public:
    ModelSupport(int count, float inlierRadius)
        : padded(static_cast<int>(alignSize(count, 4))), columns(5, padded, 0.f),
          inverseRadiusSquared(1 / (inlierRadius * inlierRadius))
    {
    }

    void gather(const std::vector<Vec4f>& samples, const int* sites, const float* weights, int count)
    {
        float *x = columns[0], *y = columns[1], *u = columns[2], *v = columns[3];
        const v_float32x4 origin(samples[sites[0]][0], samples[sites[0]][1], 0, 0);
        centre = {samples[sites[0]][0], samples[sites[0]][1]};
        const auto sample = [&](int i) {
            return v_sub(v_load(samples[sites[std::min(i, count - 1)]].val), origin);
        };
        for (int i = 0; i < count; i += 4)
        {
            v_float32x4 a, b, c, d;
            transpose4x4(sample(i), sample(i + 1), sample(i + 2), sample(i + 3), a, b, c, d);
            v_store(x + i, a);
            v_store(y + i, b);
            v_store(u + i, c);
            v_store(v + i, d);
        }
        std::copy_n(weights, count, columns[4]);
    }

    /// The weight of the matches that agree with a model.
    float agreement(const LocalModel& model) const
    {
        v_float32x4 sum = v_setzero_f32();
        forEachFit(model, [&](const v_float32x4& weight, auto&&...) { sum = v_add(sum, weight); });
        return v_reduce_sum(sum);
    }

    /// One step of reweighted least squares.
    LocalModel improved(const LocalModel& model) const
    {
        enum
        {
            W,
            X,
            Y,
            XX,
            XY,
            YY,
            U,
            V,
            XU,
            YU,
            XV,
            YV,
            kSums
        };
        v_float32x4 sums[kSums];
        std::fill_n(sums, +kSums, v_setzero_f32());
        forEachFit(model, [&](const auto& w, const auto& x, const auto& y, const auto& u, const auto& v) {
            const v_float32x4 wx = v_mul(w, x), wy = v_mul(w, y);
            const v_float32x4 terms[kSums] = {
                w,           wx,          wy,           v_mul(wx, x), v_mul(wx, y), v_mul(wy, y),
                v_mul(w, u), v_mul(w, v), v_mul(wx, u), v_mul(wy, u), v_mul(wx, v), v_mul(wy, v)};
            for (int i = 0; i < kSums; ++i)
                sums[i] = v_add(sums[i], terms[i]);
        });
        LocalModel result{centre, model.at(centre), model.alongX, model.alongY};
        const double total = v_reduce_sum(sums[W]);
        if (total < 1e-12)
            return result;
        const double scale = 1 / total;
        const auto mean = [&](int i) { return v_reduce_sum(sums[i]) * scale; };
        const double x = mean(X), y = mean(Y);
        const Point2d miss(mean(U), mean(V));
        // The second term outweighs the rounding of the sums.
        const double ridge = kSlopeRidge + 1e-5 * (mean(XX) + mean(YY));
        const double xx = mean(XX) - x * x + ridge, xy = mean(XY) - x * y, yy = mean(YY) - y * y + ridge;
        const Point2d withX = Point2d(mean(XU), mean(XV)) - x * miss - ridge * Point2d(model.alongX);
        const Point2d withY = Point2d(mean(YU), mean(YV)) - y * miss - ridge * Point2d(model.alongY);
        const double inverse = 1 / (xx * yy - xy * xy);
        const Point2d alongX = (yy * withX - xy * withY) * inverse,
                      alongY = (xx * withY - xy * withX) * inverse;
        result.flow += Point2f(miss - x * alongX - y * alongY);
        result.alongX += Point2f(alongX);
        result.alongY += Point2f(alongY);
        return result;
    }

    /// The homography that Gauss-Newton steps reach from an affine model of this support.
    LocalModel tilted(const LocalModel& affine) const { return tiltStep(tiltStep(affine)); }

    /// Flattens a model as far as its slopes explain no more than the noise of the matches does. Across a
    /// wide gap they would multiply that noise.
    LocalModel withoutSpuriousSlopes(LocalModel model) const
    {
        double total = 0, noise = 0, squares = 0;
        Point2d sum;
        forEachInlier(model, [&](double weight, Point2f, Point2f predicted, Point2d miss) {
            const Point2d change = predicted - model.flow;
            total += weight;
            noise += weight * miss.dot(miss);
            squares += weight * change.dot(change);
            sum += weight * change;
        });
        const double explained = total > 0 ? squares - sum.dot(sum) / total : 0;
        if (explained <= 0)
            return model;
        const auto kept = static_cast<float>(explained / (explained + kNoiseShare * noise));
        model.flow += Point2f(sum * ((1 - kept) / total));
        model.alongX *= kept;
        model.alongY *= kept;
        model.tilt *= kept * kept;
        return model;
    }

private:
    /// Calls `visit(weight, offset, predicted, miss)` for each match that agrees with a homography.
    template <typename Visit>
    void forEachInlier(const LocalModel& model, const Visit& visit) const
    {
        for (int i = 0; i < padded; ++i)
        {
            const Point2f offset(columns(0, i), columns(1, i)), predicted = model.at(centre + offset);
            const Point2f miss = Point2f(columns(2, i), columns(3, i)) - predicted;
            if (const float fit = 1 - miss.dot(miss) * inverseRadiusSquared; fit > 0)
                visit(columns(4, i) * fit * fit, offset, predicted, miss);
        }
    }

    LocalModel tiltStep(const LocalModel& model) const
    {
        // The parameters are u with its two slopes, v with its two, and the tilt. Each component of the flow
        // depends on five of them. Only the lower triangle is summed.
        Matx<double, 8, 8> normal;
        Vec<double, 8> step;
        forEachInlier(model, [&](double weight, Point2d offset, Point2f predicted, Point2f miss) {
            const Point2d target = offset + Point2d(predicted - model.flow);
            const auto add = [&](int first, double t, double error) {
                const int index[] = {first, first + 1, first + 2, 6, 7};
                const double slope[] = {1, offset.x, offset.y, t * offset.x, t * offset.y};
                for (int r = 0; r < 5; ++r)
                {
                    for (int c = 0; c <= r; ++c)
                        normal(index[r], index[c]) += weight * slope[r] * slope[c];
                    step[index[r]] += weight * slope[r] * error;
                }
            };
            add(0, target.x, miss.x);
            add(3, target.y, miss.y);
        });
        const double total = normal(0, 0), ridges[] = {0,           kSlopeRidge, kSlopeRidge, 0,
                                                       kSlopeRidge, kSlopeRidge, kTiltRidge,  kTiltRidge};
        const double now[] = {
            0, model.alongX.x, model.alongY.x, 0, model.alongX.y, model.alongY.y, model.tilt.x, model.tilt.y};
        for (int r = 0; r < 8; ++r)
        {
            normal(r, r) += total * ridges[r];
            step[r] -= total * ridges[r] * now[r];
        }
        if (!Cholesky(normal.val, 8 * sizeof(double), 8, step.val, sizeof(double), 1))
            return model;
        const Vec<float, 8> s = step;
        return {centre, model.flow + Point2f(s[0], s[3]), model.alongX + Point2f(s[1], s[4]),
                model.alongY + Point2f(s[2], s[5]), model.tilt + Point2f(s[6], s[7])};
    }

    /// Calls `visit(weight, x, y, missU, missV)` for four matches at a time. The weight includes Tukey's
    /// biweight of the miss.
    template <typename Visit>
    void forEachFit(const LocalModel& model, const Visit& visit) const
    {
        const Point2f flow = model.at(centre);
        const auto all = v_setall_f32;
        const v_float32x4 u0 = all(flow.x), ux = all(model.alongX.x), uy = all(model.alongY.x);
        const v_float32x4 v0 = all(flow.y), vx = all(model.alongX.y), vy = all(model.alongY.y);
        const v_float32x4 one = all(1), falloff = all(inverseRadiusSquared);
        const float* at = columns[0];
        for (int i = 0; i < padded; i += 4, at += 4)
        {
            const v_float32x4 x = v_load(at), y = v_load(at + padded);
            const v_float32x4 u =
                v_sub(v_load(at + 2 * padded), v_add(u0, v_add(v_mul(ux, x), v_mul(uy, y))));
            const v_float32x4 v =
                v_sub(v_load(at + 3 * padded), v_add(v0, v_add(v_mul(vx, x), v_mul(vy, y))));
            const v_float32x4 fit =
                v_max(v_sub(one, v_mul(falloff, v_add(v_mul(u, u), v_mul(v, v)))), v_setzero_f32());
            visit(v_mul(v_load(at + 4 * padded), v_mul(fit, fit)), x, y, u, v);
        }
    }

    int padded;
    /// x, y, u, v and the weight.
    Mat1f columns;
    float inverseRadiusSquared;
    Point2f centre;
};

} // namespace cv::flowfields
