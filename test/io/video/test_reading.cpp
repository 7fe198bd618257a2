// Real containers and codecs, made by the ffmpeg program and compared with the frames that it extracts.
#include "program_test.hpp"

#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/source/source.hpp"
#include "flowfields_io/video/video_index.hpp"
#include "frame/frame.hpp"

#include <set>

namespace cv::flowfields {
namespace {

constexpr int kClipFrames = 30;

/// in/ holds frames whose content moves by (2, 1) from each to the next.
class Videos : public ProgramTest
{
protected:
    void SetUp() override
    {
        const Mat scene = deadLeaves({96 + 2 * kClipFrames, 64 + kClipFrames}, 5);
        for (int i = 0; i < kClipFrames; ++i)
            imwrite(folder / format("in/%d.png", i),
                    scene(Rect(2 * (kClipFrames - i), kClipFrames - i, 96, 64)));
    }

    void ffmpeg(const std::string& arguments)
    {
        ASSERT_EQ(run("ffmpeg -nostdin -v error -y " + arguments), 0) << output;
    }
    void encode(const std::string& name, const std::string& codec)
    {
        ffmpeg("-r 25 -i in/%d.png " + codec + " " + name);
    }

    /// The frames that ffmpeg shows.
    std::vector<Mat> shownFrames(const std::string& name, const std::string& pixels = "rgb24")
    {
        std::filesystem::remove_all(folder / "shown");
        std::filesystem::create_directory(folder / "shown");
        ffmpeg("-i " + name + " -vsync passthrough -pix_fmt " + pixels + " shown/%d.png");
        std::vector<Mat> frames;
        while (std::filesystem::exists(folder / format("shown/%zu.png", frames.size() + 1)))
            frames.push_back(imread(folder / format("shown/%zu.png", frames.size() + 1), IMREAD_UNCHANGED));
        return frames;
    }

    /// One after another, after jumps both ways, and from a slice as a batch's worker gets it.
    void expectAsShown(const std::string& name, const std::string& pixels = "rgb24")
    {
        SCOPED_TRACE(name);
        const std::vector<Mat> shown = shownFrames(name, pixels);
        const auto source = opened(folder / name);
        const int count = static_cast<int>(shown.size());
        ASSERT_EQ(source->count(), count);
        EXPECT_TRUE(source->shortfallsBefore(INT_MAX).empty());
        const auto expectFrame = [&](io::Source& reader, int i) {
            const Mat frame = reader.read(i).pixels;
            ASSERT_EQ(frame.size(), shown[i].size()) << i;
            ASSERT_EQ(frame.type(), shown[i].type()) << i;
            // ffmpeg turns before it converts, which rounds the colours differently. A neighbour is off
            // by 20.
            EXPECT_LT(norm(frame, shown[i], NORM_L1) / frame.reshape(1).size().area(),
                      frame.depth() == CV_8U ? 1 : 20)
                << i;
        };
        io::Source& reader = *source;
        for (int i = 0; i < count; ++i)
            expectFrame(reader, i);
        for (const int i : {count / 2, 1, count - 2, count / 3})
            expectFrame(reader, i);
        for (const int start : {count / 3, count - 3})
        {
            const auto slice =
                io::unpackSource(source->packed({start, start + 2}), source->path, source->options);
            io::Source& part = *slice;
            expectFrame(part, start);
            expectFrame(part, start + 1);
        }
    }

    /// Each frame of the damaged file is empty or that of the whole one. Returns the empty ones.
    std::set<int> lostFrames(const std::string& whole, const std::string& bytes)
    {
        const std::string name = "damaged" + io::extensionOf(whole);
        io::writeFile(folder / name, bytes);
        const auto good = opened(folder / whole), bad = opened(folder / name);
        EXPECT_TRUE(bad->count() == good->count() || !bad->shortfallsBefore(INT_MAX).empty()) << whole;
        io::Source &expected = *good, &reader = *bad;
        std::set<int> lost;
        for (int i = 0; i < good->count(); ++i)
            if (const Mat frame = reader.read(i).pixels; frame.empty())
                lost.insert(i);
            else
                EXPECT_TRUE(identical(frame, expected.read(i).pixels)) << whole << " " << i;
        return lost;
    }

    /// The place of a frame's packet in the file.
    size_t placeOf(const std::string& name, int frame) const
    {
        for (const io::PacketEntry& packet : io::indexVideo(folder / name, 40).packets)
            if (packet.frame == frame)
                return packet.position;
        return 0;
    }

    const std::string
        h264 = "-c:v libx264 -crf 10 -g 10 -sc_threshold 0 -pix_fmt yuv420p",
        hevc = "-c:v libx265 -preset ultrafast -x265-params log-level=none:keyint=10 -pix_fmt yuv420p";
};

TEST_F(Videos, EveryCodecAndContainerGivesTheFramesThatFfmpegShows)
{
    const std::pair<std::string, std::string> kinds[] = {
        {"h264.mp4", h264},
        {"h264.ts", h264},
        {"h264.avi", h264},
        {"h264.h264", h264},
        {"open.mkv", h264 + " -x264-params open-gop=1 -colorspace bt709"},
        {"refresh.mp4", h264 + " -intra-refresh 1"},
        {"interlaced.ts", h264 + " -flags +ildct"},
        {"hevc.mov", hevc},
        {"hevc.ts", hevc},
        {"vp9.webm", "-c:v libvpx-vp9 -g 10 -cpu-used 8 -pix_fmt yuv420p"},
        {"ffv1.avi", "-c:v ffv1"},
        {"mpeg2.mpg", "-bf 2 -q:v 2"},
        {"palette.gif", ""}};
    for (const auto& [name, codec] : kinds)
    {
        encode(name, codec);
        expectAsShown(name);
    }
}

TEST_F(Videos, GiveTheFramesOfAWholeRunAfterAnySeek)
{
    const std::string changing =
        "-vf \"split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1\" ";
    const std::pair<std::string, std::string> kinds[] = {
        {"grey.mov", "-c:v rawvideo -pix_fmt gray"},
        {"palette.avi", "-c:v rawvideo -pix_fmt pal8"},
        {"palettes.avi", changing + "-c:v rawvideo"},
        {"palettes.nut", changing + "-c:v rawvideo"},
        {"palette.mov", "-c:v smc -pix_fmt pal8"},
        {"rle.mov", "-c:v qtrle -pix_fmt gray -g 7"},
        {"screen.avi", "-c:v zmbv -pix_fmt pal8 -keyint_min 7"},
        {"video1.avi", "-c:v msvideo1 -keyint_min 7"},
        {"refresh.mp4", "-c:v libx264 -crf 15 -pix_fmt yuv420p -intra-refresh 1 -g 4"},
        {"refresh.ts", "-c:v libx264 -crf 15 -pix_fmt yuv420p -intra-refresh 1 -g 4"},
        {"refresh.mkv",
         "-c:v libx265 -preset ultrafast -x265-params log-level=none:keyint=6:intra-refresh=1"},
        {"open.mp4", h264 + " -x264-params open-gop=1"},
        {"mpeg4.avi", "-c:v mpeg4 -bf 2 -g 7"},
        {"wmv2.asf", "-c:v wmv2 -g 7"},
        {"vp8.webm", "-c:v libvpx -g 7"},
        {"ffv1.mkv", "-c:v ffv1 -g 7"},
        {"animated.apng", ""}};
    for (const auto& [name, codec] : kinds)
    {
        SCOPED_TRACE(name);
        encode(name, codec);
        const auto source = opened(folder / name);
        const auto other = reopened(*source);
        io::Source &whole = *source, &jumping = *other;
        const std::vector<Mat> shown = shownFrames(name);
        ASSERT_EQ(source->count(), static_cast<int>(shown.size()));
        for (int i = 0; i < source->count(); ++i)
        {
            const Mat frame = whole.read(i).pixels;
            ASSERT_FALSE(frame.empty()) << i;
            EXPECT_LT(norm(toBgr(frame), shown[i], NORM_L1), shown[i].size().area() * 3) << i;
            const auto slice = io::unpackSource(source->packed({i, i + 1}), source->path, source->options);
            if (i % 3 == 0)
            {
                EXPECT_TRUE(identical(slice->read(i).pixels, frame)) << i;
                jumping.read(i * 7 % source->count());
                EXPECT_TRUE(identical(jumping.read(i).pixels, frame)) << i;
            }
        }
    }
}

TEST_F(Videos, SeekOnlyToKeysThatHoldAWholeImage)
{
    const auto startsIn = [&](const std::string& name, const std::string& codec) {
        encode(name, codec);
        const auto packets = io::indexVideo(folder / name, 40).packets;
        return std::count_if(packets.begin(), packets.end(),
                             [](const auto& packet) { return packet.isStart; });
    };
    EXPECT_EQ(startsIn("plain.mp4", h264), 3);
    EXPECT_EQ(startsIn("plain.ts", hevc), 3);
    EXPECT_EQ(startsIn("plain.webm", "-c:v libvpx-vp9 -g 10 -cpu-used 8 -pix_fmt yuv420p"), 3);
    EXPECT_EQ(startsIn("refresh.mp4", h264 + " -intra-refresh 1"), 1);
}

TEST_F(Videos, WithTwoStreamsGiveTheOneThatFfmpegShows)
{
    encode("two.ts", "-filter_complex \"[0]scale=48:32[small]\" -map [small] -map 0 " + h264);
    expectAsShown("two.ts");
}

TEST_F(Videos, OfFloatsAndOfMosaicsKeepTheirValues)
{
    RNG random(8);
    const Mat floats = randomImage({16, 24}, CV_32F, random, -3, 300),
              mosaic = randomImage({16, 24}, CV_16U, random, 0, 200);
    const auto firstFrameOf = [&](const Mat& values, const std::string& pixels) {
        io::writeFile(folder / "raw", std::string(values.datastart, values.dataend));
        ffmpeg("-f rawvideo -s 16x12 -pix_fmt " + pixels + " -i raw -c:v " +
               (values.depth() == CV_32F ? "exr deep.mov" : "copy deep.nut"));
        const auto source = opened(folder / (values.depth() == CV_32F ? "deep.mov" : "deep.nut"));
        return source->read(0).pixels;
    };
    EXPECT_TRUE(identical(firstFrameOf(floats, "grayf32le"), floats.rowRange(0, 12)));
    EXPECT_EQ(firstFrameOf(mosaic, "bayer_rggb16le").at<Vec3w>(4, 6)[2], mosaic.at<ushort>(4, 6));
}

TEST_F(Videos, KeepTheirDepth)
{
    encode("prores.mov", "-c:v prores_ks");
    expectAsShown("prores.mov", "rgb48be");
    encode("grey.mkv", "-c:v ffv1 -pix_fmt gray16le");
    expectAsShown("grey.mkv", "gray16be");
}

TEST_F(Videos, AreTurnedAndMirroredAsTheirTagSays)
{
    encode("plain.mp4", h264 + " -frames:v 6");
    const std::string bytes = io::readFile(folder / "plain.mp4");
    const size_t matrix = bytes.find("tkhd") + 44;
    for (int kind = 1; kind < 8; ++kind)
    {
        const auto one = [](bool isNegative) {
            return std::string(isNegative ? "\xFF\xFF\0\0" : "\0\1\0\0", 4);
        };
        const bool isSideways = kind & 4;
        std::string tagged = bytes;
        tagged.replace(matrix, 20, 20, '\0').replace(matrix + (isSideways ? 4 : 0), 4, one(kind & 1));
        io::writeFile(folder / "turned.mp4",
                      tagged.replace(matrix + (isSideways ? 12 : 16), 4, one(kind & 2)));
        expectAsShown("turned.mp4");
    }
}

TEST_F(Videos, OfUnevenTimesAreWhole)
{
    const std::string uneven = "-vf \"select='lt(n,10)+not(mod(n,5))'\" -vsync vfr ";
    encode("variable.ts", uneven + h264);
    encode("dropped.avi", uneven + "-c:v mpeg4 -q:v 2");
    ffmpeg("-i variable.ts -f lavfi -i sine=d=3 -c:v copy -c:a aac sound.mkv");
    encode("plain.mp4", h264);
    ffmpeg("-ss 0.2 -i plain.mp4 -c copy trimmed.mp4");
    ffmpeg("-i plain.mp4 -ss 0.2 -c copy -copyinkf midway.ts");
    for (const char* name : {"variable.ts", "dropped.avi", "sound.mkv", "trimmed.mp4", "midway.ts"})
        expectAsShown(name);
    EXPECT_EQ(run("flowfields sound.mkv out --preset=ultrafast --view=view.mp4"), 0);
    EXPECT_EQ(output, "");
    EXPECT_EQ(shownFrames("view.mp4").size(), 13U);
}

TEST_F(Videos, AChangeOfSizeCostsOnlyThePairAcrossIt)
{
    encode("1.ts", h264 + " -frames:v 4");
    encode("2.ts", h264 + " -frames:v 4 -vf scale=192:128");
    EXPECT_EQ(run("cat 1.ts 2.ts >both.ts && flowfields both.ts out --preset=ultrafast"), 1);
    EXPECT_EQ(output, "flowfields: both.ts, frame 4: it is 192x128 but both.ts, frame 3 is 96x64: both "
                      "frames must have the same size\n");
    EXPECT_FALSE(std::filesystem::exists(folder / "out/000003.flo"));
    EXPECT_LT(mean(distanceFrom(io::readFlow(folder / "out/000002.flo"), {2, 1}))[0], 0.3);
    EXPECT_LT(mean(distanceFrom(io::readFlow(folder / "out/000006.flo"), {4, 2}))[0], 0.3);
}

TEST_F(Videos, DamageCostsItsOwnGroupOfFramesAndShiftsNoNumber)
{
    const std::pair<std::string, std::string> kinds[] = {{"a.mp4", h264},
                                                         {"b.mkv", h264},
                                                         {"c.avi", "-c:v mpeg4 -g 10 -q:v 2"},
                                                         {"d.mkv", "-c:v ffv1 -level 3 -g 10"}};
    for (const auto& [name, codec] : kinds)
    {
        encode(name, codec);
        std::string bytes = io::readFile(folder / name);
        bytes.replace(placeOf(name, 10) + 300, 200, 200, '\0');
        EXPECT_EQ(lostFrames(name, bytes), std::set<int>({10, 11, 12, 13, 14, 15, 16, 17, 18, 19})) << name;
    }
}

TEST_F(Videos, DamagedFramesAreNamedAndCanBeKept)
{
    encode("whole.mkv", h264);
    std::string bytes = io::readFile(folder / "whole.mkv");
    io::writeFile(folder / "bad.mkv", bytes.replace(placeOf("whole.mkv", 10) + 300, 200, 200, '\0'));
    for (const std::string command : {"flowfields bad.mkv", "cat bad.mkv | flowfields -"})
        for (const bool keeps : {false, true})
        {
            std::filesystem::remove_all(folder / "out");
            EXPECT_EQ(run(command + " out --preset=ultrafast --damaged=" + (keeps ? "keep" : "skip")),
                      keeps ? 0 : 1);
            EXPECT_NE(output.find("10 to 19"), std::string::npos) << command << output;
            for (int i = 0; i + 1 < kClipFrames; ++i)
                EXPECT_EQ(std::filesystem::exists(folder / format("out/%06d.flo", i)),
                          keeps || i < 9 || i > 19)
                    << command << i;
        }
    // A reader of the standard output counts the pairs, so the missing ones are there too.
    EXPECT_EQ(run("flowfields bad.mkv - --preset=ultrafast >all.flo"), 1);
    EXPECT_EQ(std::filesystem::file_size(folder / "all.flo"), (kClipFrames - 1) * (12U + 8 * 96 * 64));
}

TEST_F(Videos, WhoseTimesAreOutOfOrderAreWhole)
{
    // An AVI has no times of showing, so the copy gets those of decoding.
    encode("plain.avi", h264 + " -x264-params b-adapt=0:bframes=2");
    ffmpeg("-i plain.avi -c copy -bsf:v setts=pts=DTS -movflags faststart copy.mp4");
    expectAsShown("copy.mp4");
    EXPECT_EQ(run("cat copy.mp4 | flowfields - out --preset=ultrafast"), 0) << output;
    EXPECT_LT(mean(distanceFrom(io::readFlow(folder / "out/000028.flo"), {2, 1}))[0], 0.3);
}

TEST_F(Videos, AreCroppedOnEverySideAsTheyDeclare)
{
    encode("cropped.mp4", h264 + " -x264-params crop-rect=16,8,4,2");
    const auto source = opened(folder / "cropped.mp4");
    const Mat frame = source->read(0).pixels, expected = imread(folder / "in/0.png")(Rect(16, 8, 76, 54));
    ASSERT_EQ(frame.size(), expected.size());
    EXPECT_LT(norm(frame, expected, NORM_L1),
              0.5 * norm(frame, imread(folder / "in/1.png")(Rect(16, 8, 76, 54)), NORM_L1));
}

TEST_F(Videos, LostPacketsLeaveAGapInTheNumbers)
{
    for (const std::string& codec : {h264, hevc})
    {
        encode("whole.ts", codec + " -bf 0");
        std::string bytes = io::readFile(folder / "whole.ts");
        const size_t from = placeOf("whole.ts", 10) + 376;
        const std::set<int> lost = lostFrames("whole.ts", bytes.erase(from, placeOf("whole.ts", 14) - from));
        EXPECT_TRUE(lost.count(10) && lost.count(19) && !lost.count(0) && !lost.count(29));
    }
    EXPECT_EQ(run("flowfields damaged.ts out --preset=ultrafast"), 1);
    EXPECT_EQ(output.rfind(
                  "flowfields: damaged.ts: the video is damaged, so no flow was written from the frames ", 0),
              0U)
        << output;
    EXPECT_EQ(std::count(output.begin(), output.end(), '\n'), 1) << output;
    EXPECT_FALSE(std::filesystem::exists(folder / "out/000015.flo"));
    EXPECT_TRUE(std::filesystem::exists(folder / "out/000028.flo"));
}

TEST_F(Videos, ThatAreCutShortSaySo)
{
    for (const std::string name : {"a.mp4", "b.mkv", "c.avi"})
    {
        encode(name, h264 + (name == "a.mp4" ? " -movflags faststart" : ""));
        const std::set<int> lost =
            lostFrames(name, io::readFile(folder / name).substr(0, placeOf(name, 20) + 99));
        EXPECT_TRUE(lost.count(20) && !lost.count(15)) << name;
        EXPECT_NE(io::indexVideo(folder / ("damaged" + name.substr(1)), 40).shortfall, "") << name;
    }
}

TEST_F(Videos, ALateFrameNeedsNothingBeforeItsKey)
{
    for (const std::string name : {"a.mp4", "b.mkv", "c.ts"})
    {
        encode(name, h264);
        const auto source = opened(folder / name);
        const Mat expected = reopened(*source)->read(25).pixels;
        // A reader that began at the start would lose its count here.
        const size_t from = placeOf(name, 10), length = placeOf(name, 20) - from - 564;
        io::writeFile(folder / name, io::readFile(folder / name).replace(from, length, length, '\0'));
        EXPECT_TRUE(identical(reopened(*source)->read(25).pixels, expected)) << name;
    }
}

TEST_F(Videos, PastTheLimitAreRefusedFromTheirHeader)
{
    io::writeFile(folder / "huge.y4m", "YUV4MPEG2 W9000 H8000 F25:1 C420\n");
    expectRefusal("flowfields huge.y4m out", 1, {"huge.y4m", "9000x8000", "40 megapixels"});
    encode("small.ts", h264 + " -frames:v 3");
    EXPECT_TRUE(throwsMentioning(
        [&] {
            io::openSource(folder / "small.ts", {{}, 0.005});
        },
        {"96x64", "maxMegapixels"}));
}

TEST_F(Videos, WhatTheFirstReleaseTurnedWronglyIsSetAside)
{
    encode("plain.mp4", h264 + " -frames:v 3");
    ffmpeg("-i plain.mp4 -c copy -metadata:s:v rotate=90 upright.mp4");
    const std::string command = "flowfields upright.mp4 out --preset=ultrafast";
    ASSERT_EQ(
        run(command + " && sed -i 's/formatVersion: 3/formatVersion: 1/' out/flowfields-parameters.yml"), 0)
        << output;
    const std::string right = io::readFile(folder / "out/000000.flo");
    io::writeTogether(
        io::encodeFlow(Mat(-io::readFlow(folder / "out/000000.flo")), folder / "out/000000.flo"));
    ASSERT_EQ(run(command), 0);
    EXPECT_NE(output.find("the wrong way"), std::string::npos) << output;
    EXPECT_EQ(io::readFile(folder / "out/000000.flo"), right);
    EXPECT_NE(io::readFile(folder / "out/wrongly-turned/000000.flo"), right);
    ASSERT_EQ(run(command), 0);
    EXPECT_EQ(output, "");
}

} // namespace
} // namespace cv::flowfields
