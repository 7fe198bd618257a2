// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "fit_network.hpp"

namespace cv::flowfields {
namespace {

class LayerReader
{
public:
    LayerReader(const uchar* bytes, size_t count) : next(bytes), end(bytes + count) {}

    Layer linear(int inputs, int outputs) { return read({inputs, outputs, 1, false, {}, {}}); }
    Layer rectified(int inputs, int outputs, int side) { return read({inputs, outputs, side, true, {}, {}}); }
    bool isAtEnd() const { return next == end; }

private:
    Layer read(Layer layer)
    {
        layer.weights = words(layer.outputs * layer.side * layer.side * layer.inputs / 2);
        layer.biases = words(layer.outputs);
        return layer;
    }

    std::vector<int> words(int count)
    {
        CV_Assert(end - next >= 4 * count);
        std::vector<int> values(count);
        for (int& value : values)
        {
            value = bothChannels(next[0] | next[1] << 8, next[2] | next[3] << 8);
            next += 4;
        }
        return values;
    }

    const uchar *next, *end;
};

} // namespace

FitNetwork::FitNetwork(const uchar* bytes, size_t count)
{
    constexpr int kChannels[] = {16, 24, 32, 32, 32}, kFine = kChannels[0], kWide = kChannels[1];
    LayerReader reader(bytes, count);
    for (int s = 0; s <= kFitScales; ++s)
    {
        const int channels = kChannels[s];
        if (s < kFitScales)
            stages[s].mix =
                reader.rectified(kFieldClues + (s == 0 ? kPriorClues : kChannels[s - 1]), channels, 1);
        stages[s].down = reader.rectified(channels, channels, 3);
        stages[s].lift = reader.linear(kChannels[s + 1], channels);
        stages[s].up = reader.rectified(channels, channels, 3);
    }
    for (Round& round : rounds)
        round = {reader.rectified(kFine + kRoundClues, kFine, 1),
                 reader.rectified(kWide + kFine + kWideRoundClues, kWide, 1),
                 reader.rectified(kWide, kWide, 3), reader.linear(kWide, kFine),
                 reader.rectified(kFine, kFine, 3)};
    fineScores = reader.linear(kFine, kOutputGroup);
    wideScores = reader.linear(kWide, kOutputGroup);
    ratings = reader.linear(kFine, kOutputGroup);
    CV_Assert(reader.isAtEnd());
}

const FitNetwork& FitNetwork::builtIn()
{
    static const uchar kBytes[] = {
#include "flowfields_fit.inc"
    };
    static const FitNetwork network(kBytes, sizeof(kBytes));
    return network;
}

FitState FitNetwork::firstRound(const std::array<Activations, kFitScales>& fieldClues,
                                const Activations& priorClues, const Mat1b& missing, LayerQueue& queue) const
{
    std::array<Activations, kFitScales + 1> features;
    for (int s = 0; s <= kFitScales; ++s)
    {
        Activations input = s == 0 ? priorClues : queue.maxPooled(features[s - 1]);
        if (s < kFitScales)
            input = queue.convolved(stages[s].mix, {fieldClues[s], input});
        features[s] = queue.convolved(stages[s].down, {input});
    }
    for (int s = kFitScales; s >= 0; --s)
    {
        const Activations coarser = s == kFitScales ? queue.averaged(features[s], missing) : features[s + 1];
        queue.addCoarser(queue.convolved(stages[s].lift, {coarser}), features[s]);
        features[s] = queue.convolved(stages[s].up, {features[s]});
    }
    return {features[0], features[1]};
}

FitState FitNetwork::laterRound(int round, const FitState& state, const FitState& clues,
                                LayerQueue& queue) const
{
    const Round& layers = rounds[round - 1];
    const Activations fine = queue.convolved(layers.mixFine, {state.fine, clues.fine});
    const Activations wide = queue.convolved(
        layers.wide, {queue.convolved(layers.mixWide, {state.wide, queue.maxPooled(fine), clues.wide})},
        state.wide);
    queue.addCoarser(queue.convolved(layers.lift, {wide}), fine);
    return {queue.convolved(layers.fine, {fine}, state.fine), wide};
}

} // namespace cv::flowfields
