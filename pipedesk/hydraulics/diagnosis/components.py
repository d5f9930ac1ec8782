"""Components that work outside the range in which their losses are known."""

from collections.abc import Iterator

from pipedesk.hydraulics.diagnosis.case import Case
from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.model import component_losses
from pipedesk.model.elements import Component
from pipedesk.model.english import capitalised

_AT_REST = 1e-4  # as a share of its typical flow


def uncertain_losses(case: Case) -> Iterator[Problem]:
    for number, link in case.model.devices.items():
        if not isinstance(link, Component) or link.rating not in ("curve", "bore"):
            continue
        flow = abs(case.state.flows.item(number))
        if flow > _AT_REST * case.system.typical_flow[number] and (doubt := _doubt(case, link, flow)):
            told, advice = capitalised(f"{link.name} {doubt[0]}"), doubt[1]
            topic = "uncertain loss", link.id
            yield Problem("warning", told, links=(link.id,), advice=advice, topic=topic, weight=flow)


def _doubt(case: Case, component: Component, flow: float) -> tuple[str, str] | None:
    """The words that follow its name, and what to do."""
    if component.bore and component.diameter:
        return _orifice_doubt(case, component.bore, component.diameter, flow)
    most = component_losses.curve_points(component, case.settings)[-1][0]
    if flow <= most * (1 + 1e-6):
        return None
    advice = f"The curve ends at {case.flow(most)}, so the true loss is likely to be more. Extend it."
    return f"runs off its curve: it passes {case.flow(flow)}.", advice


def _orifice_doubt(case: Case, bore: float, diameter: float, flow: float) -> tuple[str, str] | None:
    (low, high), least = component_losses.ORIFICE_RATIOS, component_losses.LEAST_ORIFICE_REYNOLDS
    reynolds = component_losses.orifice_reynolds(diameter, flow, case.settings)
    if not low - 1e-9 <= bore / diameter <= high + 1e-9:
        detail, covered = f"its bore is {bore / diameter:.0%} of its pipe’s", f"{low:.0%} to {high:.0%}"
    elif reynolds < least:
        detail, covered = f"the Reynolds number in its pipe is {reynolds:.0f}", f"{least:.0f} and above"
    else:
        return None
    advice = f"The orifice formula covers {covered}. Give it by its maker’s Kv or curve, if there is one."
    return f"has only a rough loss: {detail}.", advice
