// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_FLOWFIELDS_HPP
#define OPENCV_FLOWFIELDS_HPP

#include <opencv2/core.hpp>
#if CV_VERSION_MAJOR >= 5
#include <opencv2/features.hpp>
#else
#include <opencv2/features2d.hpp>
#endif
#include <opencv2/video/tracking.hpp>
#include <opencv2/ximgproc/sparse_match_interpolator.hpp>

/** @defgroup flowfields Flow Fields
Dense optical flow that keeps large motions and small objects, on the CPU.
*/

namespace cv {
namespace optflow {

//! @addtogroup flowfields
//! @{

/** @brief Dense optical flow by the Flow Fields method of Bailer, Taetz and Stricker (arXiv:1703.02563).

@code
cv::Mat flow;
cv::optflow::FlowFields::create(cv::optflow::FlowFields::PRESET_ACCURATE)->calc(first, second, flow);
@endcode

| Take | For |
|---|---|
| PRESET_ACCURATE | The lowest error, on noisy, rotated and zoomed footage too |
| PRESET_ULTRAFAST | Video and large frames, in half the time of DIS's medium preset on a recent processor |
| PRESET_REALTIME | Live video, in about the time of DIS's fast preset |
| PRESET_PLUS_FAST, as in create(), and the other four | The paper's own method, which is far slower |

The preset chooses one of two methods. Both find a dense *field* of correspondences by a PatchMatch search
(Barnes and others, 2009), from coarse scales to fine ones, and both end with a variational refinement.

- The paper's method seeds the search from a kd-tree. It drops the pixels that a backward field does not lead
back to, thins the rest to *matches*, and fills the gaps with an edge-aware interpolator.
- In the three other presets a small built-in network weighs every correspondence, and each pixel takes the
affine flow that fits them best.

The parameters are grouped by the presets that have them. Setting one that the preset does not have is an
error, and its getter's value means nothing.

Both frames have the same size and type: grey, BGR or BGRA, of any depth and range of values. In frames of
floats, NaN marks pixels without data: they are never matched, and their flow comes from their neighbours,
with confidence 0. Bad input and values out of range throw a cv::Exception and leave the object and the
outputs as they were. Use one object per thread.
*/
class CV_EXPORTS_W FlowFields : public DenseOpticalFlow
{
public:
    /** @brief A preset and a data term together set all other parameters. */
    enum Preset
    {
        PRESET_BASIC = 0,        //!< The paper's single-scale approach.
        PRESET_ORIGINAL = 1,     //!< The conference version: scales, large patches, two backward fields.
        PRESET_PLUS = 2,         //!< Flow Fields+: sub-scales, 12 passes a scale, two backward fields.
        PRESET_PLUS_FAST = 3,    //!< No sub-scales, 4 passes on the finest scale, one backward field.
        PRESET_PLUS_FAST_X2 = 4, //!< PRESET_PLUS_FAST on every second pixel, with a thinned kd-tree.
        PRESET_ACCURATE = 5,     //!< Beyond the paper: the lowest error, on poor footage too.
        PRESET_ULTRAFAST = 6,    //!< Beyond the paper: large motions, for video and large frames.
        PRESET_REALTIME = 7,     //!< Beyond the paper: large motions, in about the time of DIS's fast preset.
    };

    /** @brief What makes two pixels look alike. */
    enum DataTerm
    {
        //! Census for PRESET_BASIC and PRESET_ORIGINAL, SIFT for the PLUS presets, else compact.
        DATA_DEFAULT = 0,
        //! The census transform of a patch in CIELab. Precise where patches keep their shape.
        DATA_CENSUS = 1,
        //! One SIFT descriptor per pixel. Tolerates scaling and shearing.
        DATA_SIFT = 2,
        //! Gradients and colour in 32 bytes a pixel. Only ACCURATE, ULTRAFAST and REALTIME have it.
        DATA_COMPACT = 3,
        //! Patches of SIFT descriptors, each reduced to 12 principal components. The conference version's for
        //! KITTI.
        DATA_SIFT_FLOW = 4,
        //! Descriptors from a small network of this project, or from setModel. Needs the dnn module.
        DATA_CNN = 5,
    };

    /** @brief How descriptors are obtained for the coarser scales. */
    enum ScaleSpace
    {
        SCALE_SPACE_F1 = 0,  //!< Describe the frame, shrink the descriptors, enlarge them by Lanczos.
        SCALE_SPACE_F2 = 1,  //!< Shrink the frame, describe it, enlarge the descriptors by Lanczos.
        SCALE_SPACE_F2F = 2, //!< F2 with bilinear enlargement and one descriptor per 2x2 pixels at full size.
    };

    /** @brief How the gaps between the matches are filled. */
    enum Interpolation
    {
        INTERPOLATION_EDGE_AWARE = 0,    //!< ximgproc::EdgeAwareInterpolator, as in the paper's presets.
        INTERPOLATION_GEODESIC = 1,      //!< The interpolator of createGeodesicInterpolator.
        INTERPOLATION_GEODESIC_FAST = 2, //!< That interpolator, with half as many matches for each model.
    };

    /** @brief How the interpolated flow is brought to sub-pixel accuracy. */
    enum Refinement
    {
        REFINEMENT_OPENCV = 0, //!< cv::VariationalRefinement, on grey frames.
        REFINEMENT_COLOR = 1,  //!< Uses colour and edges, and leaves hidden pixels to their neighbours.
        //! Half the solver's work of REFINEMENT_COLOR, with sharp boundaries and no search for occlusions.
        REFINEMENT_COLOR_FAST = 2,
        REFINEMENT_COLOR_SHARP = 3, //!< REFINEMENT_COLOR with sharp motion boundaries.
    };

    /** @brief Creates an instance.
    @param preset A FlowFields::Preset.
    @param dataTerm A FlowFields::DataTerm.
    */
    CV_WRAP static Ptr<FlowFields> create(int preset = FlowFields::PRESET_PLUS_FAST,
                                          int dataTerm = FlowFields::DATA_DEFAULT);

    //! @name Computing
    //! @{

    /** @brief Computes dense flow: `I0(y, x)` moves to `I1(y + flow(y, x)[1], x + flow(y, x)[0])`.
    @param I0 The first frame.
    @param I1 The second frame.
    @param flow Receives the flow: CV_32FC2 of the frames' size, finite everywhere.
    */
    CV_WRAP void calc(InputArray I0, InputArray I1, InputOutputArray flow) override = 0;

    /** @brief Computes the same flow as calc, and how far each pixel's can be trusted.
    @param I0 The first frame.
    @param I1 The second frame.
    @param flow Receives the flow.
    @param confidence Receives CV_32FC1 from 0 to 1. It estimates the probability that the pixel is visible in
    I1 and that its flow is within 3 px.
    */
    CV_WRAP virtual void calcWithConfidence(InputArray I0, InputArray I1, InputOutputArray flow,
                                            OutputArray confidence) = 0;

    /** @brief Computes the flow both ways from one search.
    @param I0 The first frame.
    @param I1 The second frame.
    @param forward Receives the same flow as from calc. It is never a starting flow.
    @param backward Receives the flow from I1 to I0, at the pixels of I1. An edge map does not apply to it.
    */
    CV_WRAP virtual void calcBidirectional(InputArray I0, InputArray I1, OutputArray forward,
                                           OutputArray backward) = 0;

    /** @brief Computes the results of calcWithConfidence and calcBidirectional from one search.
    @param I0 The first frame.
    @param I1 The second frame.
    @param flow Receives the same flow as from calc.
    @param backward Receives the flow from I1 to I0, unless it is noArray().
    @param confidence Receives the confidence of `flow`, unless it is noArray().
    */
    CV_WRAP virtual void calcAll(InputArray I0, InputArray I1, InputOutputArray flow, OutputArray backward,
                                 OutputArray confidence) = 0;

    /** @brief Computes the raw correspondence field, outliers included.

    If the search ends before full resolution, each pixel takes the nearest searched one's values.
    @param I0 The first frame.
    @param I1 The second frame.
    @param field Receives the field, in the format of a flow.
    @param valid Receives a CV_8UC1 mask that is 255 where the field passes the consistency check and the
    region filter. Without it, the paper's presets skip the backward fields, which saves half of the time or
    more.
    */
    CV_WRAP virtual void calcField(InputArray I0, InputArray I1, InputOutputArray field,
                                   OutputArray valid = noArray()) = 0;

    /** @brief Computes the filtered and sparsified matches, for any ximgproc::SparseMatchInterpolator.

    There may be none. EdgeAwareInterpolator takes fewer than 32767: raise the cell size for it, or pass it to
    setInterpolator, which sees to its limits.
    @param I0 The first frame.
    @param I1 The second frame.
    @param fromPoints Receives whole-pixel positions in I0, as `std::vector<Point2f>` or N x 1 CV_32FC2.
    @param toPoints Receives their sub-pixel positions in I1.
    */
    CV_WRAP virtual void calcMatches(InputArray I0, InputArray I1, OutputArray fromPoints,
                                     OutputArray toPoints) = 0;

    /** @brief A new object with the same settings and edge map, for another thread. A descriptor extractor or
    an interpolator of your own is shared, not copied. */
    CV_WRAP virtual Ptr<FlowFields> clone() const = 0;

    /** @brief Frees the work buffers, and the features of the last second frame.

    The features are kept because in a video that frame is the next call's first. They are then reused, with
    the identical result.
    */
    CV_WRAP void collectGarbage() override = 0;

    //! @}

    //! @name Every preset: the frames and the flow
    //! @{

    /** @brief How often the frames are halved before anything else, from 0 to 4. Results have the frames' own
    size all the same, but the other parameters then count the pixels of the halved frames. */
    CV_WRAP virtual void setPyramidLevel(int value) = 0;
    /** @see setPyramidLevel */
    CV_WRAP virtual int getPyramidLevel() const = 0;

    /** @brief Whether frames whose values span less than half of the range, as in darkness or haze, are
    stretched first. It is on in PRESET_ACCURATE, PRESET_ULTRAFAST and PRESET_REALTIME. */
    CV_WRAP virtual void setStretchContrast(bool value) = 0;
    /** @see setStretchContrast */
    CV_WRAP virtual bool getStretchContrast() const = 0;

    /** @brief Whether a rotation by any angle, a zoom from 0.5 to 2, and a change of exposure or sharpness
    between the frames are undone first. It is on in PRESET_ACCURATE, and affects the dense flow alone. With a
    starting flow the frames are not rotated or zoomed. */
    CV_WRAP virtual void setAlignFrames(bool value) = 0;
    /** @see setAlignFrames */
    CV_WRAP virtual bool getAlignFrames() const = 0;

    /** @brief Larger frames are refused before anything is allocated: 40 by default, at most 1000. */
    CV_WRAP virtual void setMaxMegapixels(float value) = 0;
    /** @see setMaxMegapixels */
    CV_WRAP virtual float getMaxMegapixels() const = 0;

    /** @brief Whether the flow passed to calc, calcWithConfidence or calcField adds seeds; off by default. It
    is empty or CV_32FC2 of the frames' size, with NaN where there is no guess. A guess is kept only where it
    matches at least as well as the others. */
    CV_WRAP virtual void setUseInitialFlow(bool value) = 0;
    /** @see setUseInitialFlow */
    CV_WRAP virtual bool getUseInitialFlow() const = 0;

    /** @brief The edge strength of the first frame, for example from ximgproc::StructuredEdgeDetection:
    CV_32FC1 from 0 to 1, or CV_8UC1. It is copied and holds until it is replaced; noArray() returns to the
    frame's gradient. Of the interpolators that can be set, EdgeAwareInterpolator and RICInterpolator receive
    it. It is not saved by write(). */
    CV_WRAP virtual void setEdgeMap(InputArray edgeMap) = 0;
    /** @see setEdgeMap */
    CV_WRAP virtual Mat getEdgeMap() const = 0;

    /** @brief Decides the random search. The same seed gives the same field on any number of threads. */
    CV_WRAP virtual void setRandomSeed(int value) = 0;
    /** @see setRandomSeed */
    CV_WRAP virtual int getRandomSeed() const = 0;

    /** @brief A FlowFields::Refinement. */
    CV_WRAP virtual void setRefinement(int value) = 0;
    /** @see setRefinement */
    CV_WRAP virtual int getRefinement() const = 0;

    /** @brief How often the second frame is warped and the flow refined, from 0 (off) to 100. */
    CV_WRAP virtual void setRefinementIterations(int value) = 0;
    /** @see setRefinementIterations */
    CV_WRAP virtual int getRefinementIterations() const = 0;

    //! @}

    //! @name ACCURATE, ULTRAFAST and REALTIME alone
    //! @{

    /** @brief On how many levels above setPyramidLevel the flow is fitted first, from 0
    to 6. Each costs a quarter of the one below it, and carries the flow through more noise and blur.
    The search starts two levels above those. */
    CV_WRAP virtual void setCoarserLevels(int value) = 0;
    /** @see setCoarserLevels */
    CV_WRAP virtual int getCoarserLevels() const = 0;

    /** @brief How often the search visits the finest level downwards and upwards, from 1 to 100. The next
    level has one pass more, and the others two. */
    CV_WRAP virtual void setSearchPasses(int value) = 0;
    /** @see setSearchPasses */
    CV_WRAP virtual int getSearchPasses() const = 0;

    /** @brief How often the network weighs the matches and fits the flow on each level: 2 or 3.
     */
    CV_WRAP virtual void setFitRounds(int value) = 0;
    /** @see setFitRounds */
    CV_WRAP virtual int getFitRounds() const = 0;

    //! @}

    //! @name The outlier filter: of calcField and calcMatches in every preset, and of the paper's dense flow
    //! @{

    /** @brief Filters the raw fields by a median over \f$2 r + 1\f$ samples a side, weighted by the matching
    error; \f$r\f$ is from 0 (off, the default) to 16. It improves the result of calcField, but rarely the
    dense flow. */
    CV_WRAP virtual void setMedianRadius(int value) = 0;
    /** @see setMedianRadius */
    CV_WRAP virtual int getMedianRadius() const = 0;

    /** @brief The number of backward fields that must lead back to a pixel: 1 or 2. */
    CV_WRAP virtual void setConsistencyChecks(int value) = 0;
    /** @see setConsistencyChecks */
    CV_WRAP virtual int getConsistencyChecks() const = 0;

    /** @brief How close they must come, in pixels (\f$\epsilon\f$), from 0.01 to 10000. */
    CV_WRAP virtual void setConsistencyThreshold(float value) = 0;
    /** @see setConsistencyThreshold */
    CV_WRAP virtual float getConsistencyThreshold() const = 0;

    /** @brief Regions of fewer pixels are dropped (\f$s\f$), from 0 to 100000. In the paper's presets only
    those beside a rejected match are; see setDropAllSmallRegions. */
    CV_WRAP virtual void setMinRegionSize(int value) = 0;
    /** @see setMinRegionSize */
    CV_WRAP virtual int getMinRegionSize() const = 0;

    /** @brief Neighbours share a region while their flows differ by less than this, in pixels, from 0.01 to
    10000. */
    CV_WRAP virtual void setRegionFlowStep(float value) = 0;
    /** @see setRegionFlowStep */
    CV_WRAP virtual float getRegionFlowStep() const = 0;

    /** @brief Whether every region below setMinRegionSize is dropped, and not only those beside a rejected
    match. It is on in PRESET_ACCURATE, PRESET_ULTRAFAST and PRESET_REALTIME. */
    CV_WRAP virtual void setDropAllSmallRegions(bool value) = 0;
    /** @see setDropAllSmallRegions */
    CV_WRAP virtual bool getDropAllSmallRegions() const = 0;

    /** @brief One match is kept per cell of \f$q \times q\f$ pixels, \f$q\f$ from 1 to 256. */
    CV_WRAP virtual void setCellSize(int value) = 0;
    /** @see setCellSize */
    CV_WRAP virtual int getCellSize() const = 0;

    /** @brief A cell gives a match if at least this many of its pixels survive (\f$e\f$), from 1 to 65536.
    Above \f$q^2\f$, all of them must. */
    CV_WRAP virtual void setMinCellSurvivors(int value) = 0;
    /** @see setMinCellSurvivors */
    CV_WRAP virtual int getMinCellSurvivors() const = 0;

    /** @brief Where the frames differ by little more than their noise, a match must explain them this many
    times better than no motion does, or it is dropped; from 0 (off, as in the paper) to 100. That keeps a
    plain wall still. It is on in all presets except PRESET_BASIC and PRESET_ORIGINAL, and does not apply
    with a starting flow. */
    CV_WRAP virtual void setMinMotionEvidence(float value) = 0;
    /** @see setMinMotionEvidence */
    CV_WRAP virtual float getMinMotionEvidence() const = 0;

    //! @}

    //! @name The paper's presets alone: the data term
    //! @{

    /** @brief Patches have \f$2 r + 1\f$ samples a side, \f$r\f$ from 1 to 32. It applies to DATA_CENSUS and
    DATA_SIFT_FLOW; the other data terms compare one pixel. */
    CV_WRAP virtual void setPatchRadius(int value) = 0;
    /** @see setPatchRadius */
    CV_WRAP virtual int getPatchRadius() const = 0;

    /** @brief The patch radius of the second backward field (\f$r_2\f$), from 1 to 32. */
    CV_WRAP virtual void setSecondPatchRadius(int value) = 0;
    /** @see setSecondPatchRadius */
    CV_WRAP virtual int getSecondPatchRadius() const = 0;

    /** @brief A FlowFields::ScaleSpace. It applies to all data terms but DATA_CENSUS. For DATA_SIFT_FLOW, F2F
     * is F2. */
    CV_WRAP virtual void setScaleSpace(int value) = 0;
    /** @see setScaleSpace */
    CV_WRAP virtual int getScaleSpace() const = 0;

    /** @brief The size of the keypoints that SIFT or the descriptor extractor describes, in pixels, from
    1.125 to 64. */
    CV_WRAP virtual void setKeypointSize(float value) = 0;
    /** @see setKeypointSize */
    CV_WRAP virtual float getKeypointSize() const = 0;

    /** @brief The ONNX file of a network for DATA_CNN; empty, the default, for the built-in one.

    It turns 1 x 3 x H x W of RGB from 0 to 1 into 1 x D x H x W, for any H and W that are multiples of 16,
    with D from 2 to 512. Each pixel's values are scaled to one length and compared by their L2 distance.
    Large frames are cut into tiles of up to 512 pixels, with 16 of context. The file is read and tried at
    once, and write() stores its path. */
    CV_WRAP virtual void setModel(const String& path) = 0;
    /** @see setModel */
    CV_WRAP virtual String getModel() const = 0;

    /** @brief Describes the pixels in place of the data term; empty by default. It is given upright keypoints
    on 8-bit frames. Binary descriptors are compared by their Hamming distance and others by their L2
    distance. Start from DATA_SIFT, whose filter suits descriptors. It is not saved by write(). */
    CV_WRAP virtual void setDescriptorExtractor(const Ptr<Feature2D>& value) = 0;
    /** @see setDescriptorExtractor */
    CV_WRAP virtual Ptr<Feature2D> getDescriptorExtractor() const = 0;

    //! @}

    //! @name The paper's presets alone: seeds, scales and search
    //! @{

    /** @brief The most points in a leaf of the kd-tree (\f$l\f$), from 1 to 256. */
    CV_WRAP virtual void setLeafSize(int value) = 0;
    /** @see setLeafSize */
    CV_WRAP virtual int getLeafSize() const = 0;

    /** @brief The kd-tree holds every n-th pixel of every n-th row, from 1 to 64. */
    CV_WRAP virtual void setTreeStep(int value) = 0;
    /** @see setTreeStep */
    CV_WRAP virtual int getTreeStep() const = 0;

    /** @brief The radius of the patches that the Walsh-Hadamard vectors describe, from 1 to 32. */
    CV_WRAP virtual void setSeedPatchRadius(int value) = 0;
    /** @see setSeedPatchRadius */
    CV_WRAP virtual int getSeedPatchRadius() const = 0;

    /** @brief The search starts on every \f$2^k\f$-th pixel (\f$k\f$), from 0 to 10. The default of -1
    chooses \f$k = \log_4(\mathrm{pixels} / 6000)\f$, except in PRESET_BASIC. More scales remove more outliers
    but lose tiny objects. */
    CV_WRAP virtual void setCoarsestScale(int value) = 0;
    /** @see setCoarsestScale */
    CV_WRAP virtual int getCoarsestScale() const = 0;

    /** @brief The search ends on every \f$2^n\f$-th pixel, from 0 to 10. Each step makes it three to four
    times faster and coarser. */
    CV_WRAP virtual void setFinestScale(int value) = 0;
    /** @see setFinestScale */
    CV_WRAP virtual int getFinestScale() const = 0;

    /** @brief Adds scales with 3/4 of the patch size between the powers of two: 8, 6, 4, 3, 2, 1. */
    CV_WRAP virtual void setUseSubScales(bool value) = 0;
    /** @see setUseSubScales */
    CV_WRAP virtual bool getUseSubScales() const = 0;

    /** @brief The largest offset of the random search at full resolution, in pixels (\f$R\f$), from 0 to 64.
     */
    CV_WRAP virtual void setSearchRadius(float value) = 0;
    /** @see setSearchRadius */
    CV_WRAP virtual float getSearchRadius() const = 0;

    /** @brief The first passes on a scale have a wider random search, whose radius \f$R^+\f$ is this factor
    times \f$R\f$. The factor is from 1 to 16. */
    CV_WRAP virtual void setWideSearchFactor(float value) = 0;
    /** @see setWideSearchFactor */
    CV_WRAP virtual float getWideSearchFactor() const = 0;

    /** @brief Propagation passes with \f$R^+\f$ on each scale but the finest, from 0 to 100. */
    CV_WRAP virtual void setWideIterations(int value) = 0;
    /** @see setWideIterations */
    CV_WRAP virtual int getWideIterations() const = 0;

    /** @brief Propagation passes with \f$R\f$ on each scale but the finest, from 1 to 100. */
    CV_WRAP virtual void setIterations(int value) = 0;
    /** @see setIterations */
    CV_WRAP virtual int getIterations() const = 0;

    /** @brief Propagation passes with \f$R^+\f$ on the finest scale, from 0 to 100. */
    CV_WRAP virtual void setFinestWideIterations(int value) = 0;
    /** @see setFinestWideIterations */
    CV_WRAP virtual int getFinestWideIterations() const = 0;

    /** @brief Propagation passes with \f$R\f$ on the finest scale, from 1 to 100. */
    CV_WRAP virtual void setFinestIterations(int value) = 0;
    /** @see setFinestIterations */
    CV_WRAP virtual int getFinestIterations() const = 0;

    //! @}

    //! @name The paper's presets alone: interpolation
    //! @{

    /** @brief If a smaller share of the cells gives a match, the frames are halved and matched again, and
    those matches fill the gaps; from 0 (never) to 1. It is on in the PLUS presets, unlike in the paper, and
    affects the dense flow alone. */
    CV_WRAP virtual void setMinCoverage(float value) = 0;
    /** @see setMinCoverage */
    CV_WRAP virtual float getMinCoverage() const = 0;

    /** @brief Whether matches on strong straight lines and edges, along which they can slide, are dropped
    before INTERPOLATION_EDGE_AWARE. It is on in PRESET_BASIC and PRESET_ORIGINAL, and with
    DATA_SIFT, DATA_SIFT_FLOW and DATA_CNN. */
    CV_WRAP virtual void setDropStripes(bool value) = 0;
    /** @see setDropStripes */
    CV_WRAP virtual bool getDropStripes() const = 0;

    /** @brief A FlowFields::Interpolation. */
    CV_WRAP virtual void setInterpolation(int value) = 0;
    /** @see setInterpolation */
    CV_WRAP virtual int getInterpolation() const = 0;

    /** @brief Fills the gaps between the matches in place of the chosen interpolation; empty by default. It
    is given 8-bit BGR frames, and is not saved by write(). */
    CV_WRAP virtual void setInterpolator(const Ptr<ximgproc::SparseMatchInterpolator>& value) = 0;
    /** @see setInterpolator */
    CV_WRAP virtual Ptr<ximgproc::SparseMatchInterpolator> getInterpolator() const = 0;

    //! @}

    //! @name All parameters at once
    //! @{

    /** @brief The FlowFields::Preset that the parameters started from. */
    CV_WRAP virtual int getPreset() const = 0;

    /** @brief The FlowFields::DataTerm in use, never DATA_DEFAULT. */
    CV_WRAP virtual int getDataTerm() const = 0;

    /** @brief Whether the preset is ACCURATE, ULTRAFAST or REALTIME. One call then keeps all threads busy. */
    CV_WRAP virtual bool usesLearnedFit() const = 0;

    /** @brief A parameter by its key, for programs and bindings that treat all parameters alike. */
    struct Parameter
    {
        /** @brief What the value is. */
        enum Kind
        {
            FLAG,    //!< 0 or 1 in `number`.
            INTEGER, //!< A whole number in `number`.
            REAL,    //!< Any number in `number`.
            TEXT,    //!< A name or a path in `text`.
        };

        String key;                //!< As in a parameter file, such as "cellSize".
        Kind kind;                 //!< Whether `number` or `text` holds the value.
        double number;             //!< The value, unless the kind is TEXT.
        String text;               //!< The value, if the kind is TEXT.
        String description;        //!< One sentence. Only getParameters fills it.
        std::vector<String> names; //!< An enumeration's names, by value. Only getParameters fills them.
    };

    /** @brief The preset, the data term and then every parameter that the preset has. write() stores these.
     */
    virtual std::vector<Parameter> getParameters() const = 0;

    /** @brief Sets all of the parameters, or none if one is refused. If "preset" or "dataTerm" is among them,
    the others start from its defaults. With a "formatVersion" of 1 or 2 they are migrated: what the preset
    does not have is dropped. */
    virtual void setParameters(const std::vector<Parameter>& parameters) = 0;

    /** @brief The contents of a parameter file, for setParameters. Algorithm::load reads files with it.

    The file is YAML, JSON or XML, as save() writes it or as people type it: in UTF-8 or UTF-16, with or
    without the header and the enclosing node, and with any of the keys.
    @param filename The file, which may be compressed with gzip.
    @param objname The top-level node that holds the parameters. By default it is the first.
    @returns Nothing if there is no such node.
    */
    static std::vector<Parameter> loadParameters(const String& filename, const String& objname = String());

    //! @}
};

/** @brief Creates an instance of FlowFields.
@param preset A FlowFields::Preset.
@param dataTerm A FlowFields::DataTerm.
*/
CV_EXPORTS_W Ptr<FlowFields> createOptFlow_FlowFields(int preset = FlowFields::PRESET_PLUS_FAST,
                                                      int dataTerm = FlowFields::DATA_DEFAULT);

/** @brief Follows every pixel of one frame, the reference, through the frames of a clip, and points of any
frame with them.

Adding up the flows between neighbouring frames drifts, and loses whatever is hidden once. The flow straight
from the reference fails once the scene has changed. The tracker computes both and one in between, and each
pixel takes the answer that it has the least reason to doubt. A hidden surface stays hidden until a flow from
a frame that showed it finds it again. It keeps following one whose look or light changes, though such a
surface can drift a little. Its memory does not grow with the clip, and a frame takes as long as about five
flows.

@code
auto tracker = cv::optflow::FlowTracker::create(
    cv::optflow::FlowFields::create(cv::optflow::FlowFields::PRESET_ULTRAFAST), reference);
for (cv::Mat frame, flow, visibility; video.read(frame);)
    tracker->track(frame, flow, visibility);
@endcode

For the frames before the reference, give them to a second tracker in reverse order. Use one object per
thread.
*/
class CV_EXPORTS_W FlowTracker
{
public:
    /** @brief What the flow may do. A model is fitted to the visible flow, and then to the frames themselves.
     */
    enum Motion
    {
        MOTION_FREE = 0,   //!< Each surface moves by itself.
        MOTION_SMOOTH = 1, //!< The image bends, and never folds or tears. It is for tissue and speckle.
        MOTION_AFFINE = 2, //!< The whole image has the affine flow of the background.
        MOTION_RIGID = 3   //!< The whole image has the shift and the turn of the background.
    };

    /** @brief Creates a tracker. It copies the settings and the frame, so later changes do not affect it.
    @param algorithm Supplies the preset and all other settings. Its edge map, if any, is the reference's. A
    descriptor extractor or an interpolator of your own is shared, not copied.
    @param reference The frame whose pixels are followed, of any type that FlowFields takes.
    @param motion A FlowTracker::Motion. With a model, a pixel that moves otherwise counts as not visible.
    @param pixelAspect The width of a pixel over its height. MOTION_RIGID turns the image in these
    proportions.
    */
    CV_WRAP static Ptr<FlowTracker> create(const Ptr<FlowFields>& algorithm, InputArray reference,
                                           int motion = FlowTracker::MOTION_FREE, double pixelAspect = 1);

    /** @brief Finds the reference's pixels in the next frame.

    A frame that is refused with a cv::Exception leaves the tracker as it was.
    @param frame The next frame, of the reference's size and type.
    @param flow Receives the flow from the reference to this frame: CV_32FC2, finite everywhere. A pixel that
    is hidden or outside the frame moves with the visible ones around it. Pass noArray() if only points are
    wanted.
    @param visibility Receives CV_32FC1 from 0 to 1: the probability that the frame shows the pixel of the
    reference near the end of its flow: within about 8 of the pixels that the preset works on.
    */
    CV_WRAP virtual void track(InputArray frame, OutputArray flow, OutputArray visibility = noArray()) = 0;

    /** @brief Follows some points of the frame that was last tracked, or of the reference before the first
    call of track.

    They share the tracker's flows, so their number costs little. With a model of motion, only the reference
    can have points.
    @param points N points within the frame, as a vector of points or as N x 2 values.
    */
    CV_WRAP virtual void addPoints(InputArray points) = 0;

    /** @brief Gives all points that were added, in that order, as they lie in the frame that was last
    tracked.
    @param positions Receives N x 1 of CV_32FC2. The position of a hidden point is a guess.
    @param visibility Receives N x 1 of CV_32FC1, from 0 to 1. From a half on, the frame likely shows the
    point there.
    */
    CV_WRAP virtual void getPoints(OutputArray positions, OutputArray visibility = noArray()) const = 0;

    /** @brief Gives the flow from the frame that was last tracked back to the reference.

    Pull a mask or paint of the reference along this flow to draw it on that frame.
    @param flow Receives CV_32FC2, finite everywhere, and without holes where a surface has grown.
    @param confidence Receives CV_32FC1: the probability that the reference shows the frame's pixel at the end
    of its flow. It is low on whatever has come into view since.
    */
    CV_WRAP virtual void calcBackward(OutputArray flow, OutputArray confidence = noArray()) = 0;

    virtual ~FlowTracker();
};

/** @brief Creates the interpolator of FlowFields::INTERPOLATION_GEODESIC, for the matches of any matcher.

Each pixel takes an affine flow that is fitted robustly to the matches nearest to it, by a distance that does
not cross edges. Large gaps take homographies from a wider support. It takes any number of matches and frames
of any type that FlowFields takes, needs time in proportion to pixels and matches, and gives the same result
on any number of threads. Matches that start outside the frame or are not finite are ignored, and with none
the flow is zero. The second frame is not used.
*/
CV_EXPORTS_W Ptr<ximgproc::SparseMatchInterpolator> createGeodesicInterpolator();

//! @}

} // namespace optflow

//! @cond IGNORED
// On its own, cv::FileStorage refuses files as people type them, and can hang on a damaged one.
template <>
CV_EXPORTS Ptr<optflow::FlowFields> Algorithm::load<optflow::FlowFields>(const String& filename,
                                                                         const String& objname);
template <>
CV_EXPORTS Ptr<optflow::FlowFields> Algorithm::loadFromString<optflow::FlowFields>(const String& strModel,
                                                                                   const String& objname);
//! @endcond

} // namespace cv

#endif
