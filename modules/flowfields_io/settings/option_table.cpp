#include "option_table.hpp"

namespace flowfields::io {

std::vector<OptionSpec> optionTable()
{
    return {
        {"preset", "NAME",
         "accurate (the default), ultrafast, realtime, basic, original, plus, plus-fast or plus-fast-x2.",
         OptionSpec::OfAlgorithm},
        {"data", "NAME", "The data term of the paper's presets: census, sift, sift-flow or cnn.",
         OptionSpec::OfAlgorithm},
        {"params", "FILE", "Parameters in YAML, JSON or XML; those left out keep the preset's values.",
         OptionSpec::OfAlgorithm},
        {"model", "FILE", "An ONNX network of your own, for --data=cnn.", OptionSpec::OfAlgorithm},
        {"view", "IMAGE", "Also write the flow as a colour image; for a sequence, as a video."},
        {"backward", "FILE",
         "Also write the flow from the second frame to the first; for a sequence, into this folder."},
        {"confidence", "IMAGE",
         "Also write the confidence, from black (0) to white (1); for a sequence, into this folder."},
        {"channel", "N", "Use this band of an image or channel of a hyperstack, counted from 0."},
        {"layer", "NAME", "Use this layer of an EXR file."},
        {"mask", "IMAGE", "Is 0 where the frames have no data."},
        {"resize", "WxH", "Compute and write the flow at this size; a 0 keeps the aspect ratio."},
        {"format", "NAME",
         "The flows of a sequence: flo (the default), png (KITTI), npy, exr, tif, jpg or stmap."},
        {"bound", "PIXELS", "For jpg: the flow that becomes 255, and whose negative becomes 0."},
        {"step", "N", "Pair frame i with frame i + N.", OptionSpec::OfSequences},
        {"stride", "N", "Start a pair on every Nth frame.", OptionSpec::OfSequences},
        {"frames", "FIRST:LAST", "Only these frames, counted from 0, with both ends.",
         OptionSpec::OfSequences},
        {"damaged", "skip|keep", "Whether the damaged frames of a video are used as the decoder gives them.",
         OptionSpec::OfSequences},
        {"reference", "N|IMAGE",
         "Write the flow from frame N, or from an image, to every other frame. --backward then leads back "
         "to it.",
         OptionSpec::OfSequences},
        {"backward-confidence", "DIR",
         "With --reference: also write which pixels of each frame the reference shows.",
         OptionSpec::OfSequences},
        {"motion", "NAME",
         "With --reference: what the flow may do: free (the default), smooth, affine or rigid.",
         OptionSpec::OfSequences},
        {"aligned", "DIR|TIF|VIDEO",
         "With --reference: also write every frame pulled back onto the reference.", OptionSpec::OfSequences},
        {"resample", "NAME", "For --aligned: cubic (the default), linear or nearest.",
         OptionSpec::OfSequences},
        {"points", "FILE", "Follow the points x,y in this file. A column 'frame' says where each starts.",
         OptionSpec::OfSequences}};
}

} // namespace flowfields::io
