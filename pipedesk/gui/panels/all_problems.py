"""All that is wrong, from every source, for the list and the status line to agree on."""

from dataclasses import replace

from pipedesk.design.criteria.as_problems import failure_problems
from pipedesk.gui.shell.context import Context
from pipedesk.hydraulics.diagnosis.problem import Problem, gravest_first


def faults(context: Context) -> list[Problem]:
    """All but the failures of limits. Whatever keeps the network from passing counts as an error."""
    live, verdict = context.live, context.verdict.verdict
    found = [*(live.result.problems if live.result else ())]
    found += [Problem("warning", caution) for caution in context.document.cautions]
    if live.refusal:
        found.insert(0, Problem("error", f"The network is not solved. {live.refusal}"))
    if live.failure:
        message = f"The network is not solved, and your work is untouched. {live.failure}"
        found.insert(0, Problem("error", message))
    if verdict and context.verdict.is_current:
        told = {each.message for each in found}
        found = [replace(x, severity="error") if x.message in verdict.obstacles else x for x in found]
        found += [Problem("error", each) for each in verdict.obstacles if each not in told]
    return gravest_first(found)


def failures(context: Context) -> list[Problem]:
    verdict = context.verdict.verdict
    return list(failure_problems(verdict.failures, context.document.network.settings)) if verdict else []
