#include "test_common.hpp"

#include "flowfields_io/formats/points_file.hpp"

namespace cv::flowfields {
namespace {

std::vector<Point2f> pointsIn(const std::string& text)
{
    std::vector<Point2f> positions;
    for (const io::PickedPoint& point : io::parsePoints(text, "points.csv", {100, 50}))
        positions.push_back(point.position);
    return positions;
}

TEST(PointsFiles, AreReadAsPeopleSaveThem)
{
    std::string wide = "\xFF\xFE";
    for (const char letter : std::string("x\ty\r\n12,5\t3\r\n40\t7,25\r\n"))
        wide += {letter, '\0'};
    for (const std::string& text : std::vector<std::string>{
             "12.5,3\n40,7.25",
             "x,y\n12.5,3\n40,7.25\n",
             "\xEF\xBB\xBFX;Y\r\n12,5;3\r\n;\r\n\r\n40;7,25\r\n",
             "12,5;3\r40;7,25\r",
             "# y x\n3 12.5\n# the nose\n7.25 40\n",
             "# x and y\n12.5 3\n40 7.25\n",
             "sep=;\ny;x;\n3;12.5;\n7.25;40;\n",
             "12.5, 3\n40, 7.25\n",
             " 12,5   3\n40 7,25\n",
             "\"12,5\",\"3\"\n\"40\",\"7,25\"\n",
             "# picked by hand\n1.25e+01 3.0e+00\n4e1 7.25\n",
             "Points of run 2\n\n ,Label,X (px),Y (px)\n1,left eye,12.5,3\n2,\"tip, nose\",40,7.25\n",
             "marker,x,y\r\n#1,12.5,3\r\n# a comment\r\n#B,40,7.25\r\n",
             "x,y,note\n12.5,3,\"was \"\"at\"\"\n50,6\"\n40,7.25,5\" wide\n",
             "x,y,note\n12.5,3,bead 1 of 2\n40,7.25,bead 2 of 2\n",
             "# x,y\n12.5,3\n40,7.25\n",
             "t,x,y\n0,12.5,3\n0,40,7.25\n",
             "posX,posY,area (um2),unit\n12.5,3,1,px\n40,7.25,1,px\n",
             "id|x|y|x_error\n1|12.5|3|0\n2|+40|7.25\n",
             wide})
        EXPECT_EQ(pointsIn(text), (std::vector<Point2f>{{12.5, 3}, {40, 7.25}})) << text;
    EXPECT_EQ(pointsIn("12,5\n99,49\n"), (std::vector<Point2f>{{12, 5}, {99, 49}}));
}

TEST(PointsFiles, SayInWhichFrameAPointWasPicked)
{
    for (const char* text :
         {"frame,x,y\n4,1,2\n", "x;y;Frame\n1;2;4,0\n", " ,Area,X,Y,Slice\n1,0,1,2,5\n",
          " ,X,Y,Ch,Slice,Frame\n1,1,2,1,1,5\n", " ,X,Y,Frame\n1,1,2,5\n", "Area,Mean,X,Y,Frame\n0,9,1,2,5\n",
          // From pandas and from R.
          ",Frame,X,Y\n0,4,1,2\n", ",X,Y,Frame\n0,1,2,4\n", ",Frame,X,Y,Area\n7,4,1,2,30\n",
          "\"\",\"X\",\"Y\",\"Frame\"\n\"1\",1,2,4\n", "\"frame\",\"x\",\"y\"\n\"4\",\" 1\",\"2\"\n"})
        EXPECT_EQ(io::parsePoints(text, "points.csv", {100, 50})[0].frame, 4) << text;
    EXPECT_FALSE(io::parsePoints("1,2", "points.csv", {100, 50})[0].frame);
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
             {"id,x,y\n#1,2,\n", "line 2"},
             {"id,x,y\n\"two\nlines\",1,2\n3,4,five\n", "line 4"},
             {"time (s),x,y\n0.4,1,2\n", "column 'time (s)'"},
             {"startFrame,x,y\n3,1,2\n", "column 'startFrame'"},
             {"x,y,keyframe\n1,2,3\n", "column 'keyframe'"},
             {"ImageNumber,Location_Center_X,Location_Center_Y\n2,1,2\n", "column 'ImageNumber'"},
             {",X,Y,Frame\n1,1,2,5\n", "counts from 1 if ImageJ"},
             {",Area,X,Y,Slice\n0,0,1,2,5\n", "counts from 1 if ImageJ"},
             {"X (\xC2\xB5m),Y (\xC2\xB5m)\n1,2\n", "must be in pixels"},
             {"x [\xB5m],y [\xB5m]\n1,2\n", "must be in pixels"},
             {"x_mm,y_mm\n1,2\n", "'x_mm' names another unit"},
             {"xMicrons,yMicrons\n1,2\n", "must be in pixels"},
             {"Position X,Position Y,Unit\n1,2,\xCE\xBCm\n", "'Unit' names another unit in line 2"},
             {"0,1\n12,5\n", "pandas"},
             {std::string("\xFF\xFE\0\xDC"
                          "1\0",
                          6),
              "UTF-16"},
             {"slice,x,y\n1,1,2\n", "column 'slice'"},
             {"frame,x,y\n1.5,1,2\n", "'frame' must be a whole number from 0 on"},
             {"x,y,frame\n1,2\n", "'frame' must be"},
             {"X,Y,Slice\n1,2,0\n", "from 1 on"},
             {"1,-1\n", "outside the frame"},
             {"1e99,1\n", "outside the frame"},
             {std::string("PK\3\4\0", 5), "no text file"}})
        EXPECT_TRUE(throwsMentioning([&] { pointsIn(mistake.first); }, {"points.csv", mistake.second}))
            << mistake.first;
}

} // namespace
} // namespace cv::flowfields
