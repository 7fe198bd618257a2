// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "fit_network.hpp"

#include "layer_reader.hpp"

#include <sstream>

namespace cv::flowfields {
namespace {

/// Checks the lines of text, and returns the channels of the stages. The mean of the frame has those of the
/// last.
std::array<int, kFitScales + 2> channelsIn(LayerReader& reader)
{
    if (reader.line() != "flowfields-fit 1")
        CV_Error(Error::StsParseError,
                 "these are no weights of the learned fit: they must begin with 'flowfields-fit 1'");
    std::istringstream numbers(reader.line());
    std::string word;
    numbers >> word;
    std::array<int, kFitScales + 2> channels = {};
    for (int s = 0; s <= kFitScales; ++s)
        if (!(numbers >> channels[s]) || channels[s] <= 0 || channels[s] > 256 ||
            channels[s] % kOutputGroup != 0)
            CV_Error_(Error::StsParseError,
                      ("the weights have '%s': they need four multiples of %d, up to 256",
                       numbers.str().c_str(), kOutputGroup));
    channels.back() = channels[kFitScales];
    std::istringstream lines(FitNetwork::cueLines());
    for (std::string expected; std::getline(lines, expected);)
        if (const std::string found = reader.line(); found != expected)
            CV_Error_(Error::StsParseError,
                      ("the weights are for the cues '%s' but the library measures '%s': train them again",
                       found.c_str(), expected.c_str()));
    return channels;
}

} // namespace

std::string FitNetwork::cueLines()
{
    std::ostringstream lines;
    lines << "field " << kFieldCueNames << "\nprior " << kPriorCueNames << "\nround " << kRoundCueNames
          << "\nwide " << kWideRoundCueNames << "\n";
    return lines.str();
}

FitNetwork::FitNetwork(std::string_view file)
{
    LayerReader reader(file);
    const auto widths = channelsIn(reader);
    const int fine = widths[0], wide = widths[1];
    for (int s = 0; s <= kFitScales; ++s)
    {
        const int channels = widths[s];
        if (s < kFitScales)
            stages[s].mix = reader.rectified(kFieldCues + (s == 0 ? kPriorCues : widths[s - 1]), channels, 1);
        stages[s].down = reader.rectified(s < kFitScales ? channels : widths[s - 1], channels, 3);
        stages[s].lift = reader.linear(widths[s + 1], channels);
        stages[s].up = reader.rectified(channels, channels, 3);
    }
    for (Round& round : rounds)
        round = {reader.rectified(fine + kRoundCues, fine, 1),
                 reader.rectified(wide + fine + kWideRoundCues, wide, 1), reader.rectified(wide, wide, 3),
                 reader.linear(wide, fine), reader.rectified(fine, fine, 3)};
    fineScores = reader.linear(fine, kOutputGroup);
    wideScores = reader.linear(wide, kOutputGroup);
    ratings = reader.linear(fine, kOutputGroup);
    if (!reader.isAtEnd())
        CV_Error(Error::StsParseError, "the weights go on after their last layer");
}

const FitNetwork& FitNetwork::builtIn()
{
    static const uchar kBytes[] = {
#include "flowfields_fit.inc"
    };
    static const FitNetwork network({reinterpret_cast<const char*>(kBytes), sizeof(kBytes)});
    return network;
}

FitState FitNetwork::firstRound(const std::array<Activations, kFitScales>& fieldCues,
                                const Activations& priorCues, LayerQueue& queue) const
{
    std::array<Activations, kFitScales + 1> features;
    for (int s = 0; s <= kFitScales; ++s)
    {
        Activations input = s == 0 ? priorCues : queue.maxPooled(features[s - 1]);
        if (s < kFitScales)
            input = queue.convolved(stages[s].mix, {fieldCues[s], input});
        features[s] = queue.convolved(stages[s].down, {input});
    }
    for (int s = kFitScales; s >= 0; --s)
    {
        const Activations coarser = s == kFitScales ? queue.averaged(features[s]) : features[s + 1];
        queue.addCoarser(queue.convolved(stages[s].lift, {coarser}), features[s]);
        features[s] = queue.convolved(stages[s].up, {features[s]});
    }
    return {features[0], features[1]};
}

FitState FitNetwork::laterRound(int round, const FitState& state, const FitState& cues,
                                LayerQueue& queue) const
{
    const Round& layers = rounds[round - 1];
    const Activations fine = queue.convolved(layers.mixFine, {state.fine, cues.fine});
    const Activations wide = queue.convolved(
        layers.wide, {queue.convolved(layers.mixWide, {state.wide, queue.maxPooled(fine), cues.wide})},
        state.wide);
    queue.addCoarser(queue.convolved(layers.lift, {wide}), fine);
    return {queue.convolved(layers.fine, {fine}, state.fine), wide};
}

} // namespace cv::flowfields
