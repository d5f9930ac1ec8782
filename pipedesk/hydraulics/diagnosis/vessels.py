"""Expansion vessels that do more than hold a pressure."""

from collections.abc import Iterator

from pipedesk.hydraulics.diagnosis.case import Case
from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.hydraulics.results import variables
from pipedesk.model.arrays.numbering import largest_size
from pipedesk.model.english import capitalised

_NOISE, _LEAST_FLOW = 1e-5, 1e-9  # of the greatest flow; m³/s
_ONE_ONLY = "A closed circuit has one point of fixed pressure, and no demands or outlets."


def flowing_vessels(case: Case) -> Iterator[Problem]:
    for number, node in case.model.reservoirs.items():
        if not node.vessel:
            continue
        taken = case.variables[variables.DEMAND].item(number)
        if abs(taken) > max(_LEAST_FLOW, _NOISE * largest_size(case.state.flows)):
            does = "is draining the circuit: it takes" if taken > 0 else "is feeding the circuit: it gives"
            name = node.id if node.id.lower().startswith("vessel") else f"vessel {node.id}"
            finding = f"{capitalised(name)} {does} {case.flow(abs(taken))}, which it cannot keep up."
            topic = "vessel", node.id, taken > 0
            yield Problem("warning", finding, (node.id,), advice=_ONE_ONLY, topic=topic, weight=abs(taken))
