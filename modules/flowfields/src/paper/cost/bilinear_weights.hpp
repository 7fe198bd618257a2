// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/intrinsics.hpp"
#include "../../common/subpixel.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA {

/// The weights of the four corners around a subpixel position, in scan order. Their sum is `kSubpixels *
/// kSubpixels << Shift`.
template <int Shift>
class BilinearWeights
{
public:
    constexpr BilinearWeights()
    {
        for (int fy = 0; fy < kSubpixels; ++fy)
            for (int fx = 0; fx < kSubpixels; ++fx)
                for (int corner = 0; corner < 4; ++corner)
                {
                    const unsigned weight =
                        (corner % 2 ? fx : kSubpixels - fx) * (corner / 2 ? fy : kSubpixels - fy);
                    pairs[fy * kSubpixels + fx][corner] = 0x10001U * (weight << Shift);
                }
    }

    /// `fraction` is kSubpixels * fy + fx.
    v_uint16 operator()(int fraction, int corner) const
    {
        return v_reinterpret_as_u16(vx_setall_u32(pairs[fraction][corner]));
    }
    v_uint16 operator()(int fx, int fy, int corner) const { return (*this)(fy * kSubpixels + fx, corner); }

private:
    /// Each weight twice, since 32 bits are broadcast from memory at no cost.
    unsigned pairs[kSubpixels * kSubpixels][4] = {};
};

} // namespace cv::flowfields::FLOWFIELDS_ISA
