"""The colours of a drawing, on a light ground and on a dark one.

Pipes run through blues, and nodes from sand to the same last blue, so that one colour always means most,
and a low pressure stands out. Each ramp changes steadily in lightness, so its order survives any colour
blindness, and a grey print. Red means trouble and nothing else.
"""

from dataclasses import dataclass

Ramp = tuple[str, ...]


@dataclass(frozen=True)
class Palette:
    ground: str
    grid: str
    ink: str
    soft_ink: str
    link_ink: str  # of pipes' labels
    plain: str  # of what is solved, and is coloured by nothing
    unsolved: str
    accent: str
    alarm: str
    selection: str
    focus: str
    contour_line: str
    contour_ink: str
    link_ramp: Ramp
    node_ramp: Ramp
    signed_ramp: Ramp  # for a change: less, the same, and more


LIGHT = Palette(
    ground="#fcfcfd",
    grid="#d5dae1",
    ink="#1b2430",
    soft_ink="#4d5866",
    link_ink="#24507f",
    plain="#8793a2",
    unsolved="#a9b1bc",
    accent="#1668dc",
    alarm="#d3302f",
    selection="#ffc61a",
    focus="#b18cf0",
    contour_line="#9aa5b3",
    contour_ink="#66727f",
    link_ramp=("#6dbfd6", "#3b9bcb", "#2672b6", "#23499a", "#15235a"),
    node_ramp=("#ecc85a", "#b3b486", "#6590a3", "#2f5a96", "#15235a"),
    signed_ramp=("#7a5406", "#cf9f36", "#b9bfc7", "#4f9bcf", "#1c3f8c"),
)

DARK = Palette(
    ground="#15191f",
    grid="#323a45",
    ink="#e8ecf1",
    soft_ink="#b4bdc9",
    link_ink="#a5c8ea",
    plain="#7d8897",
    unsolved="#5d6673",
    accent="#5aa2ff",
    alarm="#ff6f6b",
    selection="#d9a400",
    focus="#9a72e6",
    contour_line="#566170",
    contour_ink="#929dab",
    link_ramp=("#4568bd", "#3b8fd6", "#4fb6e3", "#98d9ee", "#e2f4ff"),
    node_ramp=("#a87c1c", "#9c9d76", "#83b3c9", "#a5d6ee", "#e2f4ff"),
    signed_ramp=("#f5d071", "#b58a2c", "#5d6673", "#3b8fd6", "#a6dcf5"),
)
