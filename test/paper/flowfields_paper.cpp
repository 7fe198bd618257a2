// Reruns the paper's experiments, and prints our figures beside the paper's.
#include "experiments.hpp"
#include "flowfields_cli/arguments.hpp"

#include <iostream>

namespace flowfields::io {
namespace {

struct Experiment
{
    std::string name;
    Pairs pairs;
    std::function<void(const Pairs&)> run;
};

/// At most `most` pairs, spread evenly.
Pairs thinned(const Pairs& pairs, size_t most)
{
    Pairs kept;
    const size_t count = std::min(most, pairs.size());
    for (size_t i = 0; i < count; ++i)
        kept.push_back(pairs[i * pairs.size() / count]);
    return kept;
}

void run(const Arguments& arguments)
{
    if (arguments.operands.size() != 1)
        throw UsageError("expected one folder");
    if (arguments.has("picture"))
        writeSieveImage(arguments.text("picture"));
    const auto most = static_cast<size_t>(arguments.integer("pairs", 50, 1, 100000));
    DataSets sets = findDataSets(arguments.operands[0]);
    Pairs sintel = sets["clean"], marked;
    sintel.insert(sintel.end(), sets["final"].begin(), sets["final"].end());
    sintel = thinned(sintel, most);
    std::copy_if(sintel.begin(), sintel.end(), std::back_inserter(marked),
                 [](const NamedPair& pair) { return !pair.load().visible.empty(); });

    const Experiment experiments[] = {
        {"raw-sintel", marked, compareRawFieldsOnSintel},
        {"raw-middlebury", thinned(sets["middlebury"], most), compareRawFieldsOnMiddlebury},
        {"schedules", marked, compareSchedules},
        {"sieve", marked, showSieve},
        {"filters", marked, compareFilters},
        {"variants-sintel", sintel, compareVariantsOnSintel},
        {"variants-kitti", thinned(sets["kitti"], most), compareVariantsOnKitti}};
    std::vector<std::string> known;
    for (const Experiment& experiment : experiments)
        known.push_back(experiment.name);
    std::vector<size_t> chosen;
    for (const std::string& name : arguments.has("only") ? arguments.list("only") : known)
        chosen.push_back(indexOfName(name, known, "experiment"));
    std::cout << "The paper's figures stand in brackets.\n";
    for (const size_t index : chosen)
        if (const Experiment& experiment = experiments[index]; experiment.pairs.empty())
            std::cout << "\n" << experiment.name << " is left out: the folder has no pairs for it.\n";
        else
            experiment.run(experiment.pairs);
}

Program describe()
{
    return {"flowfields_paper",
            "Usage: flowfields_paper FOLDER [options]\n\n"
            "Reruns the paper's experiments on the Sintel, KITTI and Middlebury pairs in or below FOLDER.\n",
            {{"only", "A,B,...",
              "raw-sintel, raw-middlebury, schedules, sieve, filters, variants-sintel, variants-kitti."},
             {"pairs", "N", "The most pairs of each data set (default: 50)."},
             {"picture", "FILE", "Draw the outlier sieve on a generated scene."}},
            run};
}

} // namespace
} // namespace flowfields::io

int main(int argc, char** argv)
{
    return flowfields::io::runProgram(flowfields::io::describe, argc, argv);
}
