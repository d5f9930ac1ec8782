"""The colours of a drawing, on a light ground and on a dark one.

Each ramp changes steadily in lightness, so its order survives any colour blindness, and a grey print.
"""

from dataclasses import dataclass

Ramp = tuple[str, ...]


@dataclass(frozen=True)
class Palette:
    ground: str
    grid: str
    ink: str
    soft_ink: str
    unsolved: str
    accent: str
    alarm: str
    focus: str
    tint: str  # what the ground comes to under the contours
    contour_line: str
    contour_ink: str
    link_ramp: Ramp
    node_ramp: Ramp


_VIRIDIS = ("#482878", "#38598c", "#25858e", "#2bb07f", "#86d549", "#fde725")

LIGHT = Palette(
    ground="#fcfcfd",
    grid="#d5dae1",
    ink="#1b2430",
    soft_ink="#4d5866",
    unsolved="#a9b1bc",
    accent="#1668dc",
    alarm="#d3302f",
    focus="#19b394",
    tint="#f2f3f4",
    contour_line="#9aa5b3",
    contour_ink="#66727f",
    link_ramp=("#f0a322", "#e8713f", "#cc4470", "#96219a", "#42109a"),
    node_ramp=_VIRIDIS,
)
DARK = Palette(
    ground="#15191f",
    grid="#323a45",
    ink="#e8ecf1",
    soft_ink="#b4bdc9",
    unsolved="#5d6673",
    accent="#5aa2ff",
    alarm="#ff6f6b",
    focus="#2fd6b4",
    tint="#1e2228",
    contour_line="#566170",
    contour_ink="#929dab",
    link_ramp=("#a45ee0", "#d95ba6", "#f58069", "#fdb43c", "#f6ee58"),
    node_ramp=_VIRIDIS,
)
