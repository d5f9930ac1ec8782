"""Short ways to write small networks in tests."""

from pathlib import Path

import pytest

import pipedesk
from pipedesk.bundled import EXAMPLES
from pipedesk.model.elements import Junction, Link, Node, Pipe, Pump, Reservoir, Turbine, Valve
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Fluid, Options, Settings

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "tests" / "samples"


def shared(name):
    """A file of other people's data, which is kept beside the checkout and not in it."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"needs ../shared/{name}, public data that is not part of the project")
    return path


def example(name):
    return pipedesk.load(EXAMPLES / f"{name}.pipedesk")


def network(*elements, fluid=None, units="SI", sketch=False, **options):
    return Network(
        {each.id: each for each in elements if isinstance(each, Node)},
        {each.id: each for each in elements if isinstance(each, Link)},
        Settings(units=units, sketch=sketch, fluid=fluid or Fluid(), options=Options(**options)),
    )


def junction(name, demand=0.0, x=0.0, y=0.0, **more):
    return Junction(id=name, x=x, y=y, demand=demand, **more)


def reservoir(name, head, x=0.0, y=0.0, **more):
    return Reservoir(id=name, x=x, y=y, head=head, **more)


def pipe(name, start, end, **more):
    usual = {
        "length": 1000.0,
        "diameter": 0.2,
        "roughness": 1e-4,
        "hazen_williams_c": 100.0,
        "manning_n": 0.012,
    }
    return Pipe(id=name, from_node=start, to_node=end, **usual | more)


def pump(name, start, end, **duty):
    return Pump(id=name, from_node=start, to_node=end, **duty)


def turbine(name, start, end, head):
    return Turbine(id=name, from_node=start, to_node=end, head=head)


def valve(name, start, end, setting, **more):
    usual = {"kind": "FCV", "diameter": 0.2}
    return Valve(id=name, from_node=start, to_node=end, setting=setting, **usual | more)


class Solved:
    """A result as `solve --json` gives it, read at its one instant."""

    def __init__(self, net, method="gradient", **options):
        self.result = pipedesk.solve(net, method, **options)
        self.data = self.result.to_dict()
        self.converged = self.data["converged"]

    def node(self, name, variable="head"):
        return self.data["nodes"][name][variable][0]

    def link(self, name, variable="flow"):
        return self.data["links"][name][variable][0]

    def problems(self, severity):
        return [each for each in self.data["problems"] if each["severity"] == severity]
