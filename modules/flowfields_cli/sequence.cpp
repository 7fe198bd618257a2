#include "commands.hpp"
#include "flowfields_io/flows/flow_video.hpp"
#include "flowfields_io/sequence/flow_sequence.hpp"
#include "flowfields_io/sequence/output_folder.hpp"
#include "progress.hpp"

namespace tools {

void runSequence(const Arguments& arguments, FlowFields& algorithm)
{
    for (const std::string option : {"backward", "confidence"})
        if (arguments.has(option))
            throw UsageError("--" + option + " is for two pictures: use FIRST SECOND OUT");
    const Path source = arguments.operands[0], folder = arguments.operands[1], view = arguments.text("view"),
               parameters = arguments.text("params");
    if (!view.empty())
    {
        checkVideoName(view);
        checkSpared({source, parameters}, view);
    }
    FlowSequence sequence(source, folder, arguments.text("format", "flo"), algorithm);
    // Only now, since the video may be meant for the new folder.
    if (!view.empty())
        checkOutputs({}, {view});
    removeUnfinishedFiles(folder);
    ProgressLine line(sequence.expectedPairs());
    const int pairs =
        sequence.compute({0, INT_MAX}, [&](int done, int computed) { line.show(done, computed); });
    if (!view.empty())
        writeFlowVideo(
            view, pairs, [&](int pair) { return sequence.flowFile(pair); }, sequence.framesPerSecond());
}

} // namespace tools
