"""The result variables: each thing that a solve tells of nodes or of links."""

from dataclasses import dataclass

from pipedesk.model import units
from pipedesk.model.elements import Element, Junction, Outlet, Pump, Turbine


@dataclass(frozen=True, eq=False)
class ResultVariable:
    """One thing that a result tells of nodes, or of links."""

    key: str
    label: str
    quantity: units.Quantity
    of_nodes: bool
    only: tuple[type[Element], ...] = (Element,)  # the kinds that it means something for


HEAD = ResultVariable("head", "Head", units.HEAD, True)
PRESSURE_HEAD = ResultVariable("pressure_head", "Pressure head", units.HEAD, True)
PRESSURE = ResultVariable("pressure", "Pressure", units.PRESSURE, True)
DEMAND = ResultVariable("demand", "Demand", units.FLOW, True)
EMITTER_FLOW = ResultVariable("emitter_flow", "Emitter flow", units.FLOW, True, (Junction,))
LEAKAGE = ResultVariable("leakage", "Leakage", units.FLOW, True, (Junction,))
SHORTFALL = ResultVariable("shortfall", "Shortfall", units.FLOW, True, (Junction,))
JET_VELOCITY = ResultVariable("jet_velocity", "Jet velocity", units.VELOCITY, True, (Outlet,))
JET_POWER = ResultVariable("jet_power", "Jet power", units.POWER, True, (Outlet,))
FLOW = ResultVariable("flow", "Flow", units.FLOW, False)
VELOCITY = ResultVariable("velocity", "Velocity", units.VELOCITY, False)
HEADLOSS = ResultVariable("headloss", "Head loss", units.HEAD_LOSS, False)
GRADIENT = ResultVariable("gradient", "Loss gradient", units.GRADIENT, False)
POWER = ResultVariable("power", "Power", units.POWER, False, (Pump, Turbine))
EFFICIENCY = ResultVariable("efficiency", "Efficiency", units.SHARE, False, (Pump,))
SHAFT_POWER = ResultVariable("shaft_power", "Shaft power", units.POWER, False, (Pump,))

# In the order of a table's columns. Every network has the first two groups.
OF_NODES = (DEMAND, HEAD, PRESSURE_HEAD, PRESSURE)
OF_LINKS = (FLOW, VELOCITY, HEADLOSS, GRADIENT)
OF_DISCHARGES = (EMITTER_FLOW, LEAKAGE, SHORTFALL, JET_VELOCITY, JET_POWER)
OF_MACHINES = (POWER, EFFICIENCY, SHAFT_POWER)
