"""Small DXF drawings."""

import ezdxf

from tests.support.build import ROOT

EAST, NORTH = 512_345.0, 6_123_456.0
FAULTS = ROOT / "tests" / "samples" / "faults"


def plan(folder, lines, unit=6, version="R2010", more=lambda space: None):
    document = ezdxf.new(version, units=unit)
    space = document.modelspace()
    for points in lines:
        if len(points) == 2:
            space.add_line(*points)
        else:
            space.add_lwpolyline(points)
    more(space)
    document.saveas(path := folder / "plan.dxf")
    return path


def site_plan(folder):
    """A main with one branch, a kerb, and a layer that is switched off, in survey coordinates."""

    def draw(space):
        space.doc.layers.add("Old").off()
        for layer, points in [
            ("Water", [(0, 0), (100, 0)]),
            ("Water", [(30, 0.1), (30, 50)]),
            ("Kerbs", [(-10, -5), (110, -5)]),
            ("Old", [(0, 20), (15, 20)]),
        ]:
            space.add_lwpolyline([(EAST + x, NORTH + y) for x, y in points], dxfattribs={"layer": layer})

    return plan(folder, [], more=draw)


def block(space, name, *lines, **attributes):
    definition = space.doc.blocks.new(name)
    for points in lines:
        definition.add_polyline3d(points, dxfattribs=attributes)
    return definition
