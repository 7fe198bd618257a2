// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// A kernel NAME has three files:
//   NAME.hpp       its arguments, as plain structs and pointers, and its function type
//   NAME.simd.hpp  the vector code, which the build compiles once per instruction set
//   NAME.cpp       the plain reference, and the list of versions
// Vector code must not use inline functions of cv::Mat or of containers: the linker could keep their
// AVX-512 copy for the whole library.
#pragma once

#include <opencv2/core/utility.hpp>

#include <vector>

namespace cv::flowfields {

/// One version of a kernel. All versions give identical results.
template <typename Kernel>
struct KernelVersion
{
    const char* name;
    Kernel* run;
};

/// The versions that this processor can run, from the plain reference to the fastest.
template <typename Kernel>
using KernelVersions = std::vector<KernelVersion<Kernel>>;

template <typename Kernel>
Kernel* fastest(const KernelVersions<Kernel>& versions)
{
    return versions.back().run;
}

template <typename Kernel>
KernelVersions<Kernel> supportedVersions(Kernel* reference, Kernel* baseline, Kernel* avx2, Kernel* avx512,
                                         [[maybe_unused]] Kernel* avxVnni, Kernel* vnni)
{
    KernelVersions<Kernel> versions = {{"reference", reference}, {"baseline", baseline}};
    if (avx2 && checkHardwareSupport(CV_CPU_AVX2) && checkHardwareSupport(CV_CPU_FMA3))
        versions.push_back({"AVX2", avx2});
#ifdef FLOWFIELDS_WITH_AVX_VNNI
    // OpenCV does not know of this extension, which Intel's laptops have in place of AVX-512.
    if (avxVnni && checkHardwareSupport(CV_CPU_AVX2) && __builtin_cpu_supports("avxvnni"))
        versions.push_back({"AVX-VNNI", avxVnni});
#endif
    if (avx512 && checkHardwareSupport(CV_CPU_AVX512_SKX))
        versions.push_back({"AVX-512", avx512});
    if (vnni && checkHardwareSupport(CV_CPU_AVX512_SKX) && checkHardwareSupport(CV_CPU_AVX_512VNNI))
        versions.push_back({"VNNI", vnni});
    return versions;
}

} // namespace cv::flowfields

#ifdef FLOWFIELDS_WITH_AVX2
#define FLOWFIELDS_AVX2_VERSION(name) opt_AVX2::name
#else
#define FLOWFIELDS_AVX2_VERSION(name) nullptr
#endif

#ifdef FLOWFIELDS_WITH_AVX512_SKX
#define FLOWFIELDS_AVX512_VERSION(name) opt_AVX512_SKX::name
#else
#define FLOWFIELDS_AVX512_VERSION(name) nullptr
#endif

#ifdef FLOWFIELDS_WITH_AVX_VNNI
#define FLOWFIELDS_AVX_VNNI_VERSION(name) opt_AVX_VNNI::name
#else
#define FLOWFIELDS_AVX_VNNI_VERSION(name) nullptr
#endif

#ifdef FLOWFIELDS_WITH_AVX512_CLX
#define FLOWFIELDS_VNNI_VERSION(name) opt_AVX512_CLX::name
#else
#define FLOWFIELDS_VNNI_VERSION(name) nullptr
#endif

/// Defines `nameVersions()` from `nameReference` and from the copies of `name` in NAME.simd.hpp.
#define FLOWFIELDS_DEFINE_VERSIONS(Kernel, name)                                                             \
    FLOWFIELDS_DEFINE_VERSIONS_WITH(Kernel, name, nullptr, nullptr)

/// The same for a kernel that is also compiled for VNNI.
#define FLOWFIELDS_DEFINE_VERSIONS_WITH_VNNI(Kernel, name)                                                   \
    namespace opt_AVX_VNNI {                                                                                 \
    Kernel name;                                                                                             \
    }                                                                                                        \
    namespace opt_AVX512_CLX {                                                                               \
    Kernel name;                                                                                             \
    }                                                                                                        \
    FLOWFIELDS_DEFINE_VERSIONS_WITH(Kernel, name, FLOWFIELDS_AVX_VNNI_VERSION(name),                         \
                                    FLOWFIELDS_VNNI_VERSION(name))

#define FLOWFIELDS_DEFINE_VERSIONS_WITH(Kernel, name, avxVnni, vnni)                                         \
    namespace opt_AVX2 {                                                                                     \
    Kernel name;                                                                                             \
    }                                                                                                        \
    namespace opt_AVX512_SKX {                                                                               \
    Kernel name;                                                                                             \
    }                                                                                                        \
    KernelVersions<Kernel> name##Versions()                                                                  \
    {                                                                                                        \
        return supportedVersions<Kernel>(name##Reference, cpu_baseline::name, FLOWFIELDS_AVX2_VERSION(name), \
                                         FLOWFIELDS_AVX512_VERSION(name), avxVnni, vnni);                    \
    }
