"""Draws the diagram and the images of doc/method.md: stages.py SAMPLE_DATA OUT_FOLDER.

SAMPLE_DATA is OpenCV's samples/data folder, which holds the pair aloeL.jpg and aloeR.jpg.
"""

import sys
from pathlib import Path

import flowfields
import numpy as np
from aloe import coloured, frames
from panels import write_panels

METHODS = {
    "The paper's presets": ["Features", "Seeds", "Search", "Outlier filter", "Interpolation", "Refinement"],
    "Our presets": ["Pyramid", "PatchMatch", "Cues", "Network", "Affine fit", "Refinement"],
}
ARROW = 'fill="none" stroke="#444" marker-end="url(#tip)"'


def diagram() -> str:
    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" width="860" height="235"',
        'font-family="sans-serif" font-size="14">',
        '<marker id="tip" markerWidth="8" markerHeight="8" refX="8" refY="4" orient="auto">',
        '<path d="M0 0L8 4L0 8z" fill="#444"/></marker><rect width="860" height="235" fill="white"/>',
    ]
    for top, (title, stages) in zip((36, 131), METHODS.items()):
        parts.append(f'<text x="10" y="{top - 12}" font-weight="bold">{title}</text>')
        for number, stage in enumerate(stages):
            left = 10 + 132 * number
            parts += [
                f'<rect x="{left}" y="{top}" width="108" height="38" rx="5" fill="#e8f0fa" stroke="#444"/>',
                f'<text x="{left + 54}" y="{top + 24}" text-anchor="middle">{stage}</text>',
                f'<path d="M{left + 108} {top + 19}h24" {ARROW}/>',
            ]
        parts.append(f'<text x="808" y="{top + 24}">Flow</text>')
    parts += [
        f'<path d="M724 169v30H196v-30" {ARROW}/>',
        '<text x="460" y="219" text-anchor="middle">again on the next finer level</text></svg>',
    ]
    return "\n".join(parts) + "\n"


def main(data: Path, output: Path) -> None:
    (output / "pipelines.svg").write_text(diagram())
    first, second = frames(data)
    field, valid = flowfields.FlowFields("plus-fast").calc_field(first, second)
    coarse = flowfields.FlowFields("plus-fast", finest_scale=3).calc_field(first, second)[0]
    paper = {
        "The first frame": first,
        "1. The field on a coarse scale": coloured(coarse),
        "2. The field on the finest scale": coloured(field),
        "3. After the outlier filter": coloured(np.where(valid[..., None], field, np.nan)),
        "4. Interpolated": coloured(flowfields.calc(first, second, "plus-fast", refinement_iterations=0)),
        "5. Refined": coloured(flowfields.calc(first, second, "plus-fast")),
    }
    write_panels(output / "stages_paper.jpg", paper, columns=3)

    flow, confidence = flowfields.FlowFields("accurate").calc_with_confidence(first, second)
    ours = {
        "The second frame": second,
        "1. The PatchMatch search's field": coloured(
            flowfields.FlowFields("accurate").calc_field(first, second)[0]
        ),
        "2. The fit on level 2": coloured(flowfields.calc(first, second, "accurate", pyramid_level=2)),
        "3. The fit on level 0": coloured(
            flowfields.calc(first, second, "accurate", refinement_iterations=0)
        ),
        "4. Refined": coloured(flow),
        "5. The confidence": np.dstack([(255 * confidence).astype(np.uint8)] * 3),
    }
    write_panels(output / "stages_ours.jpg", ours, columns=3)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
