// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The library's tracker as plain functions that comparisons.py calls. The selector thereby learns from the
// comparisons that its own earlier choices lead to.
#include "api/presets.hpp"
#include "track/tracker.hpp"

namespace cv::flowfields {
namespace {

/// A square of each comparison of the last frame.
struct Recording
{
    Selector selector;
    std::unique_ptr<Tracker> tracker = {};
    Rect window = {};
    /// Each as channels x side x side.
    short* cues = nullptr;
    /// Each as the held and the other flow.
    float* flows = nullptr;
    int comparisons = 0;

    void note(const std::vector<Activations>& all, const Mat2f& held, const Mat2f& other)
    {
        for (const Activations& part : all)
            for (int channel = 0; channel < 2 * part.planes(); ++channel)
                for (int y = window.y; y < window.br().y; ++y)
                    for (int x = window.x; x < window.br().x; ++x)
                        *cues++ = static_cast<short>(channelOf(part.row(y, channel / 2)[x], channel % 2));
        for (const Mat2f& flow : {held, other})
        {
            flow(window).copyTo(Mat(window.size(), CV_32FC2, flows));
            flows += 2L * window.area();
        }
        ++comparisons;
    }
};

} // namespace

extern "C" {

CV_EXPORTS const char* selectorHeader()
{
    static const std::string lines = Selector::header();
    return lines.c_str();
}

/// The frames are 8-bit BGR, and already have the size that the preset works on.
CV_EXPORTS void* startRecording(const char* weights, int count, int preset, uchar* reference, int width,
                                int height)
{
    setNumThreads(0);
    auto* recording = new Recording{Selector(std::string_view(weights, count))};
    recording->selector.observer = [recording](const auto&... comparison) { recording->note(comparison...); };
    Options options = presetOptions(preset, FlowFields::DATA_DEFAULT);
    options.pyramidLevel = 0;
    recording->tracker =
        std::make_unique<Tracker>(options, Mat(height, width, CV_8UC3, reference), recording->selector);
    return recording;
}

/// Returns the number of comparisons, which is at most 4.
CV_EXPORTS int recordFrame(void* handle, uchar* frame, int left, int top, int side, short* cues, float* flows,
                           float* track)
{
    Recording& recording = *static_cast<Recording*>(handle);
    const Size size = recording.tracker->frameSize();
    recording.window = {left, top, side, side};
    recording.cues = cues;
    recording.flows = flows;
    recording.comparisons = 0;
    recording.tracker->follow(Mat(size, CV_8UC3, frame));
    recording.tracker->lastTrack(false).flow.copyTo(Mat(size, CV_32FC2, track));
    return recording.comparisons;
}

CV_EXPORTS void endRecording(void* handle)
{
    delete static_cast<Recording*>(handle);
}
}

} // namespace cv::flowfields
