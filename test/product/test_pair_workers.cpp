#include "test_common.hpp"

#include "flowfields_io/sequence/pair_workers.hpp"

#include <atomic>
#include <set>

namespace cv::flowfields {
namespace {

/// The most jobs that were started and not yet received.
int mostAtWork(int preset, Size frameSize)
{
    const Ptr<FlowFields> settings = FlowFields::create(preset);
    int started = 0, received = 0, most = 0;
    tools::PairWorkers workers(*settings, [&](const tools::PairOutcome& outcome) {
        EXPECT_EQ(outcome.report.cuts, std::vector<int>{received++});
    });
    for (int pair = 0; pair < 20; ++pair)
    {
        workers.start(frameSize, [=](FlowFields& own, auto&) {
            EXPECT_EQ(own.getPreset(), preset);
            tools::PairOutcome outcome;
            outcome.report.cuts = {pair};
            return outcome;
        });
        most = std::max(most, ++started - received);
    }
    workers.finishAll();
    EXPECT_EQ(received, 20);
    return most;
}

TEST(PairWorkers, KeepTheOrderAndTheBoundOnMemory)
{
    const ThreadCount threads(6);
    EXPECT_EQ(mostAtWork(FlowFields::PRESET_ACCURATE, {640, 480}), getNumThreads());
    EXPECT_EQ(mostAtWork(FlowFields::PRESET_ACCURATE, {1920, 1080}), std::min(4, getNumThreads()));
    EXPECT_EQ(mostAtWork(FlowFields::PRESET_ACCURATE, {7680, 4320}), 1);
    EXPECT_EQ(mostAtWork(FlowFields::PRESET_ULTRAFAST, {3840, 2160}), std::min(4, getNumThreads()));
}

TEST(PairWorkers, GiveTheLearnedFitItsPairsInOrderOnOneObject)
{
    const ThreadCount threads(4);
    const Ptr<FlowFields> settings = FlowFields::create(FlowFields::PRESET_REALTIME);
    std::vector<int> order, expected;
    std::set<const FlowFields*> objects;
    tools::PairWorkers workers(*settings, [](const tools::PairOutcome&) {});
    for (int pair = 0; pair < 40; ++pair)
    {
        expected.push_back(pair);
        workers.start({8, 8}, [&, pair](FlowFields& own, auto& handOn) {
            order.push_back(pair);
            objects.insert(&own);
            if (pair % 3)
                handOn();
            return tools::PairOutcome();
        });
    }
    workers.finishAll();
    EXPECT_EQ(order, expected);
    EXPECT_EQ(objects.size(), 1U);
}

TEST(PairWorkers, PassOnAnErrorAndLeaveNoJobRunning)
{
    const ThreadCount threads(2);
    const Ptr<FlowFields> settings = FlowFields::create();
    std::atomic<int> begun = 0, ended = 0;
    const auto run = [&] {
        tools::PairWorkers workers(*settings, [](const tools::PairOutcome&) {});
        workers.start({8, 8},
                      [](FlowFields&, auto&) -> tools::PairOutcome { throw std::length_error("full"); });
        workers.start({8, 8}, [&](FlowFields& own, auto&) {
            ++begun;
            const auto [first, second] = shiftedPair({64, 48}, {1, 1});
            Mat flow;
            own.calc(first, second, flow);
            ++ended;
            return tools::PairOutcome();
        });
        workers.finishAll();
    };
    EXPECT_THROW(run(), std::length_error);
    EXPECT_EQ(begun, ended);
}

} // namespace
} // namespace cv::flowfields
