#include "test_common.hpp"

#include "flowfields_io/following/points_file.hpp"

namespace cv::flowfields {
namespace {

std::vector<Point2f> pointsIn(const std::string& text)
{
    return tools::parsePoints(text, "points.csv", {100, 50});
}

TEST(PointsFiles, AreReadAsPeopleSaveThem)
{
    std::string wide = "\xFF\xFE";
    for (const char letter : std::string("x\ty\r\n12,5\t3\r\n40\t7,25\r\n"))
        wide += {letter, '\0'};
    for (const std::string& text : std::vector<std::string>{
             "12.5,3\n40,7.25", "x,y\n12.5,3\n40,7.25\n", "\xEF\xBB\xBFX;Y\r\n12,5;3\r\n;\r\n\r\n40;7,25\r\n",
             "12,5;3\r40;7,25\r", "# y x\n3 12.5\n# the nose\n7.25 40\n", "# x and y\n12.5 3\n40 7.25\n",
             "sep=;\ny;x;\n3;12.5;\n7.25;40;\n", "12.5, 3\n40, 7.25\n", " 12,5   3\n40 7,25\n",
             "\"12,5\",\"3\"\n\"40\",\"7,25\"\n", "# picked by hand\n1.25e+01 3.0e+00\n4e1 7.25\n",
             "Points of run 2\n\n ,Label,X (px),Y (px)\n1,left eye,12.5,3\n2,\"tip, nose\",40,7.25\n",
             "id|x|y|x_error\n1|12.5|3|0\n2|+40|7.25\n", wide})
        EXPECT_EQ(pointsIn(text), (std::vector<Point2f>{{12.5, 3}, {40, 7.25}})) << text;
    EXPECT_EQ(pointsIn("12,5\n99,49\n"), (std::vector<Point2f>{{12, 5}, {99, 49}}));
}

TEST(PointsFiles, WhatIsAmbiguousOrWrongIsRefusedWithItsLine)
{
    for (const auto& mistake : std::vector<std::pair<std::string, std::string>>{
             {"", "no points"},
             {"x,y\n\n", "no points"},
             {"12,5,3,5\n", "line 1 is '12,5,3,5', which has 4 columns"},
             {"x,y\n1,2\n12,5,3\n", "line 3 is '12,5,3', which has 3 columns"},
             {"1,2,3\n", "3 columns"},
             {"row,column\n1,2\n", "one column x and one y"},
             {"x1,y1,x2,y2\n1,2,3,4\n", "one column x and one y"},
             {"1,2\n\n3\n", "line 3 is '3': x and y must be numbers"},
             {"1,2\nnan,4\n", "line 2"},
             {"1,2\n#N/A,4\n", "line 2"},
             {"1;2\n1.000,5;4\n", "line 2"},
             {"1,2\n3px,4\n", "line 2"},
             {"1,2\n100,4\n", "outside the frame of 100x50"},
             {"1,-1\n", "outside the frame"},
             {"1e99,1\n", "outside the frame"},
             {std::string("PK\3\4\0", 5), "no text file"}})
        EXPECT_TRUE(throwsMentioning([&] { pointsIn(mistake.first); }, {"points.csv", mistake.second}))
            << mistake.first;
}

} // namespace
} // namespace cv::flowfields
