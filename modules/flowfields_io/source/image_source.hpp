#pragma once

#include "image_list.hpp"
#include "packing.hpp"
#include "source.hpp"

namespace flowfields::io {

/// A folder, a stack or two images.
class ImageSource final : public Source
{
public:
    ImageSource(Kind kind, const Path& path, const ReadOptions& options, ImageList list);
    static ImageList unpackList(Unpacker& values);

    int count() const override { return list.first + static_cast<int>(list.images.size()); }
    SourceFrame read(int frame) override;
    WholeFrame readWhole(int frame) override;
    const Presentation& presentation(int frame) override;

    Path fileOf(int frame) const override { return imageOf(frame).file; }
    std::string nameOf(int frame) const override;
    std::string labelOf(int frame) const override;
    int seriesAt(int frame) const override { return imageOf(frame).series; }
    bool followsGap(int frame) const override { return imageOf(frame).followsGap; }
    std::vector<std::string> shortfallsBefore(int frame) const override;
    std::string packed(cv::Range frames) const override;

private:
    const ImageEntry& imageOf(int frame) const { return list.images.at(frame - list.first); }
    void listChannels(int frame);

    const ImageList list;
    /// One for each channel of a hyperstack, or else the source's own. Empty until a whole frame is read.
    std::vector<ImageList> channels;
    /// What the first page of the last file says of all its pages.
    std::string describedFile;
    TiffStack description;
    Presentation shown;
};

} // namespace flowfields::io
