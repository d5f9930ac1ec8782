"""EPANET itself, as the oracle."""

import os
import warnings
from collections import namedtuple

import pytest

State = namedtuple("State", "heads flows")
_CFS_PER_UNIT = [1 / x for x in (1, 448.831, 0.64632, 0.5382, 1.9837, 28.317, 1699, 2.4466, 101.94, 2446.6)]
_CFS_PER_UNIT.append(1 / 0.028317)


class Epanet:
    """A run of an `.inp` file. `states` has the heads and flows, in SI by id, at each report time.

    It ends early if EPANET fails to converge, or lets water out of an empty tank or into a full one.
    """

    def __init__(self, path, hours=None):
        self.en = en = pytest.importorskip("epanet.toolkit", reason="owa-epanet has no wheel for this Python")
        self.project = project = en.createproject()
        self.states, self.energy = {}, {}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                en.open(project, str(path), os.devnull, "")
                if hours is not None:
                    en.settimeparam(project, en.DURATION, hours * 3600)
                self._run()
            finally:
                en.deleteproject(project)

    def _run(self):
        en, project = self.en, self.project
        for option, value in (en.ACCURACY, 1e-6), (en.HEADERROR, 1e-3), (en.TRIALS, 300):
            en.setoption(project, option, value)
        self.nodes = {en.getnodeid(project, i): i for i in range(1, en.getcount(project, en.NODECOUNT) + 1)}
        self.links = {en.getlinkid(project, i): i for i in range(1, en.getcount(project, en.LINKCOUNT) + 1)}
        unit = en.getflowunits(project)
        metres, cumecs = 0.3048 if unit < en.LPS else 1, _CFS_PER_UNIT[unit] * 0.3048**3
        self._undo_the_double_conversion_of_kilowatts(unit)
        en.openH(project)
        en.initH(project, 0)
        step = 1
        while step:
            time = en.runH(project)
            if en.getstatistic(project, en.RELATIVEERROR) > 1e-4 or self._overruns_a_tank():
                return
            if time % en.gettimeparam(project, en.REPORTSTEP) == 0:
                self.states[time] = State(self._nodes(en.HEAD, metres), self._links(en.FLOW, cumecs))
            kilowatts, step = self._links(en.ENERGY, 1), en.nextH(project)
            self.energy = {
                key: self.energy.get(key, 0) + 1000 * each * step for key, each in kilowatts.items()
            }

    def _undo_the_double_conversion_of_kilowatts(self, unit):
        en, project = self.en, self.project
        for i in self.links.values() if unit >= en.LPS else ():
            if en.getlinktype(project, i) == en.PUMP and en.getpumptype(project, i) == en.CONST_HP:
                en.setlinkvalue(
                    project, i, en.PUMP_POWER, 0.7457 * en.getlinkvalue(project, i, en.PUMP_POWER)
                )

    def _overruns_a_tank(self):
        en, project = self.en, self.project
        for i in (i for i in self.nodes.values() if en.getnodetype(project, i) == en.TANK):
            codes = en.HEAD, en.ELEVATION, en.MINLEVEL, en.MAXLEVEL, en.DEMAND, en.CANOVERFLOW
            head, floor, least, most, inflow, spills = (en.getnodevalue(project, i, code) for code in codes)
            overdrawn = head - floor < least + 2e-3 and inflow < -1e-4
            if overdrawn or (head - floor > most - 1e-6 and inflow > 1e-4 and not spills):
                return True
        return False

    def _nodes(self, code, size):
        return {key: size * self.en.getnodevalue(self.project, i, code) for key, i in self.nodes.items()}

    def _links(self, code, size):
        return {key: size * self.en.getlinkvalue(self.project, i, code) for key, i in self.links.items()}

    def assert_agrees(self, data, head=0.01, flow=0.002):
        """`data` is what `solve --json` prints. `flow` is a share of the largest flow."""
        assert self.states
        for time, state in self.states.items():
            at, largest = data["times"].index(time), max(map(abs, state.flows.values()))
            heads = {
                key: row["head"][at] for key, row in data["nodes"].items() if row["head"][at] is not None
            }
            flows = {key: row["flow"][at] for key, row in data["links"].items()}
            assert flows == pytest.approx({key: state.flows[key] for key in flows}, abs=flow * largest), time
            assert heads == pytest.approx({key: state.heads[key] for key in heads}, abs=head), time


def open_in_epanet(path):
    """Raises what EPANET has against the file. Version 2.3 checks some things only as it starts to solve."""
    en = pytest.importorskip("epanet.toolkit", reason="owa-epanet has no wheel for this Python")
    project = en.createproject()
    try:
        en.open(project, str(path), os.devnull, "")
        en.openH(project)
        en.closeH(project)
    finally:
        en.deleteproject(project)
