// The tests' entry point inside OpenCV's tree. The tests themselves are in the project's test folder.
#include <opencv2/ts.hpp>

CV_TEST_MAIN("cv")
