#include "commands.hpp"

namespace flowfields::io {

Program flowfieldsProgram()
{
    return {
        "flowfields",
        "Usage: flowfields FIRST SECOND OUT [options]\n"
        "       flowfields VIDEO|STACK|FRAMEDIR OUTDIR [options]\n"
        "       flowfields VIDEO|STACK|FRAMEDIR OUT.mp4 [options]\n"
        "       flowfields VIDEO|STACK|FRAMEDIR OUT.csv --points=FILE [options]\n\n"
        "Computes the optical flow from the image FIRST to the image SECOND. OUT's extension chooses\n"
        "the format: .flo, KITTI's 16-bit .png, .npy, .exr, .tif, .jpg with --bound, or .txt or .match for\n"
        "lines of 'x1 y1 x2 y2'.\n\n"
        "For a video, a multi-page TIFF or a folder of frames, writes one flow per pair of frames into\n"
        "OUTDIR. A rerun computes only what is missing. VIDEO may be a pipe, or - for the standard input,\n"
        "and each flow is then written as soon as its frames have come. With - as the output, the flows\n"
        "go to the standard output. With a video as the output, only their view is written. OUTDIR may be\n"
        "left out if an option names another output.\n\n"
        "With --points, writes the table OUT.csv of 'frame,point,x,y,visible', and --view draws the "
        "tracks.\n\n"
        "Presets:\n"
        "  realtime      For live video: about the time of DIS's fast preset.\n"
        "  ultrafast     For video and large frames: from half the time of DIS's medium preset.\n"
        "  accurate      For the lowest error, on noisy, rotated and zoomed footage too. The default.\n"
        "The others are the paper's method. They are for reproducing it, and take far longer:\n"
        "  basic         One scale alone.\n"
        "  original      The conference version.\n"
        "  plus          Flow Fields+, the journal version.\n"
        "  plus-fast     Flow Fields+ with fewer passes and one check. A data term or a parameter of the\n"
        "                paper's method makes it the default.\n"
        "  plus-fast-x2  Flow Fields+ Fast on every second pixel.\n",
        optionTable(), runCommand};
}

} // namespace flowfields::io
