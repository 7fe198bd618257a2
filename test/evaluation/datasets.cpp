#include "datasets.hpp"

#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/formats/flow_formats.hpp"
#include "flowfields_io/images/images.hpp"
#include "read_as.hpp"

#include <opencv2/imgcodecs.hpp>

#include <algorithm>

namespace flowfields::io {
namespace fs = std::filesystem;
namespace {

struct PairFiles
{
    Path first, second, truth;
    /// KITTI's flow of the visible pixels.
    Path visibleTruth = {};
    /// Sintel's masks, white where a pixel is hidden in the second frame or has no valid flow.
    Path occluded = {}, invalid = {};
    /// White where a pixel is seen in both frames.
    Path visible = {};
};

template <typename Image>
Image withSize(Image image, cv::Size size, const Path& path)
{
    if (image.size() != size)
        throw FileError(path, cv::format("it is %dx%d but the frames are %dx%d", image.cols, image.rows,
                                         size.width, size.height));
    return image;
}

cv::Mat1b isKnown(const cv::Mat2f& flow)
{
    cv::Mat1b known(flow.size());
    std::transform(flow.begin(), flow.end(), known.begin(),
                   [](const cv::Vec2f& value) { return std::isnan(value[0]) ? 0 : 255; });
    return known;
}

TestPair loadPair(const PairFiles& files)
{
    TestPair pair;
    std::tie(pair.first, pair.second) = readFramePair(files.first, files.second);
    const cv::Size size = pair.first.size();
    const auto readMask = [&](const Path& path) {
        return withSize(readAs(path, cv::IMREAD_GRAYSCALE), size, path);
    };
    pair.truth = withSize(readFlow(files.truth), size, files.truth);
    if (fs::exists(files.visibleTruth))
        pair.visible = isKnown(withSize(readFlow(files.visibleTruth), size, files.visibleTruth));
    if (fs::exists(files.visible))
        pair.visible = readMask(files.visible) != 0;
    if (fs::exists(files.occluded))
    {
        pair.visible = readMask(files.occluded) == 0;
        if (fs::exists(files.invalid))
            pair.visible.setTo(0, readMask(files.invalid));
    }
    return pair;
}

/// The entries of a folder in order, without hidden ones. Empty if there is no such folder.
std::vector<Path> entriesOf(const Path& folder)
{
    std::vector<Path> entries;
    std::error_code error;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, error))
        if (entry.path().filename().string()[0] != '.')
            entries.push_back(entry.path());
    std::sort(entries.begin(), entries.end());
    return entries;
}

/// Adds the pair if its frames are there.
bool addPair(DataSets& sets, const std::string& set, const std::string& name, const PairFiles& files)
{
    if (!fs::exists(files.first) || !fs::exists(files.second))
        return false;
    sets[set].push_back({name, [files] { return loadPair(files); }});
    return true;
}

void addSintel(const Path& root, DataSets& sets)
{
    for (const Path& folder : entriesOf(root / "flow"))
        for (const Path& truth : entriesOf(folder))
        {
            const std::string stem = truth.stem().string();
            if (extensionOf(truth) != ".flo" || stem.size() != 10 || stem.rfind("frame_", 0) != 0 ||
                stem.find_first_not_of("0123456789", 6) != std::string::npos)
                continue;
            const int index = std::stoi(stem.substr(6));
            const Path scene = folder.filename();
            const auto image = [&](const char* kind, int i) {
                return root / kind / scene / cv::format("frame_%04d.png", i);
            };
            for (const char* pass : {"clean", "final"})
                addPair(sets, pass, scene.string() + "/" + std::to_string(index),
                        {image(pass, index), image(pass, index + 1), truth, Path(),
                         image("occlusions", index), image("invalid", index)});
        }
}

void addKitti(const Path& root, DataSets& sets)
{
    // Ground truth with the occluded pixels replaces that without.
    std::map<std::string, Path> truths;
    for (const char* kind : {"flow_noc", "flow_occ"})
        for (const Path& truth : entriesOf(root / kind))
            if (const std::string name = truth.filename().string();
                name.size() > 7 && name.substr(name.size() - 7) == "_10.png")
                truths[name.substr(0, name.size() - 7)] = truth;
    const Path year = root.filename() == "training" ? root.parent_path().filename() : root.filename();
    for (const auto& [number, truth] : truths)
        for (const char* camera : {"image_2", "colored_0", "image_0"})
            if (addPair(sets, "kitti", year.string() + "/" + number,
                        {root / camera / (number + "_10.png"), root / camera / (number + "_11.png"), truth,
                         root / "flow_noc" / truth.filename()}))
                break;
}

void addMiddlebury(const Path& root, DataSets& sets)
{
    for (const Path& folder : entriesOf(root / "other-gt-flow"))
        for (const char* kind : {"other-data", "other-data-gray"})
            if (const Path frames = root / kind / folder.filename();
                fs::exists(folder / "flow10.flo") &&
                addPair(sets, "middlebury", folder.filename().string(),
                        {frames / "frame10.png", frames / "frame11.png", folder / "flow10.flo"}))
                break;
}

/// A folder of PAIR/{first.png,second.png,truth.flo} is a set of its own name.
void addPlainPairs(const Path& root, DataSets& sets)
{
    for (const Path& pair : entriesOf(root))
        if (fs::exists(pair / "truth.flo"))
            addPair(sets, root.filename().string(), pair.filename().string(),
                    {pair / "first.png", pair / "second.png", pair / "truth.flo", Path(), Path(), Path(),
                     pair / "visible.png"});
}

void search(const Path& folder, int depth, DataSets& sets)
{
    addSintel(folder, sets);
    addKitti(folder, sets);
    addMiddlebury(folder, sets);
    addPlainPairs(folder, sets);
    if (depth > 0)
        for (const Path& entry : entriesOf(folder))
            if (fs::is_directory(entry))
                search(entry, depth - 1, sets);
}

} // namespace

DataSets findDataSets(const Path& root)
{
    if (!fs::is_directory(root))
        throw FileError(root, "no such folder");
    DataSets sets;
    search(fs::canonical(root), 3, sets);
    if (sets.empty())
        throw FileError(
            root, "it holds no pair with ground truth: expected Sintel (flow with clean or final), KITTI "
                  "(flow_occ or flow_noc with image_2, colored_0 or image_0), Middlebury (other-gt-flow with "
                  "other-data), or PAIR/{first.png,second.png,truth.flo}");
    return sets;
}

} // namespace flowfields::io
