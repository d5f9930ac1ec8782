"""Asks for a rule, and shows the sizes that it gives while it is typed."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QBoxLayout

from pipedesk.catalogue.sizes import OWN_RANGE, catalogue_of, size_name
from pipedesk.design.sizing import rule_preview
from pipedesk.design.sizing.by_rule import RuleSizes, SizeRule, size_by_rule
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.background_task import Task
from pipedesk.gui.widgets.basic import Choice, with_role
from pipedesk.gui.widgets.question import Proposal, Question, Unanswered
from pipedesk.gui.widgets.table_view import TableView
from pipedesk.model import units
from pipedesk.model.elements.pipe import Pipe
from pipedesk.model.english import counted
from pipedesk.model.errors import BadValue
from pipedesk.model.graph.closed_circuit import is_closed_circuit
from pipedesk.model.network import Network
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.settings.project import PipeSize, Settings
from pipedesk.model.usual_values import round_value

_PREVIEW = 640, 230  # pixels
_USUAL_LEAST_BORE = 0.013  # m; smaller tube is seldom laid


class Answers(NamedTuple):
    range_name: str
    least_bore: float
    rule: SizeRule
    only_selected: bool = False


class SizeByRuleDialog(Question):
    def __init__(self, context: Context, last: Answers | None) -> None:
        super().__init__(context.window, context.document, "Size by Rule", "Apply Sizes")
        self._network = network = context.document.network
        pipes = [link for link in network.links.values() if isinstance(link, Pipe)]
        self._selected = [pipe for pipe in pipes if pipe.id in context.document.selection.links]
        self._ranges = _ranges(network.settings)
        self.answers: Answers | None = None
        self._found: RuleSizes | str | None = None  # for those answers: sizes, a refusal, or nothing yet
        self._add_rows(len(pipes), self._first_answers(self._selected or pipes, last))

        self.preview = TableView(context.theme, "New sizes")
        self.preview.setFixedSize(*_PREVIEW)
        self.outcome.setFixedWidth(_PREVIEW[0])
        layout = self.layout()
        assert isinstance(layout, QBoxLayout)
        layout.insertWidget(layout.indexOf(self.outcome), self.preview)

        self.task = Task("size-by-rule", self)
        self.task.finished.connect(self._show)
        self.task.failed.connect(self._show)
        self.finished.connect(self.task.stop)

    def run(self) -> Answers | None:
        """The answers, if their sizes were applied."""
        return self.answers if self.ask(self._proposed) else None

    def _first_answers(self, pipes: list[Pipe], last: Answers | None) -> Answers:
        if last and last.range_name in self._ranges:
            return last
        name = _likeliest_range(self._ranges, pipes, self._network)
        return Answers(name, _USUAL_LEAST_BORE, _usual_rule(self._network))

    def _add_rows(self, count: int, first: Answers) -> None:
        scopes = {False: f"All {counted(count, 'pipe')}"}
        if self._selected:
            scopes[True] = f"The {counted(len(self._selected), 'selected pipe')}"
        self._only_selected = self.choice("Pipes", scopes, bool(self._selected))
        self._range = self.choice("Sizes", {name: name for name in self._ranges}, first.range_name)
        self._smallest, self._listed_range = Choice({}, "No smaller than"), ""
        self.row("No smaller than", self._smallest)
        self._least_bore = first.least_bore
        self._smallest.chosen.connect(self._choose_smallest)
        self._velocity = self._limit("Greatest velocity", units.VELOCITY, first.rule.max_velocity)
        self._gradient = self._limit("Greatest loss", units.GRADIENT, first.rule.max_gradient)
        self._with_fittings = self.check("Count fittings in the loss", first.rule.with_fittings)

    def _limit(self, name: str, quantity: units.Quantity, value: float | None) -> Callable[[], float | None]:
        system = self._network.settings.shown_units
        text = "" if value is None else quantity.exact(value, system)
        typed = self.text(name, text, "no limit", quantity.unit(system))
        return lambda: parse_value(typed(), quantity, system) if typed() else None

    def _choose_smallest(self, bore: float) -> None:
        self._least_bore = bore
        self._reconsider()

    def _offered(self) -> list[PipeSize]:
        """From the smallest that is allowed. The list to choose that from follows the range."""
        sizes = sorted(self._ranges[self._range()], key=lambda size: size.diameter)
        offered = [size for size in sizes if size.diameter >= self._least_bore] or sizes[-1:]
        if self._listed_range != self._range():
            self._listed_range, system = self._range(), self._network.settings.shown_units
            self._smallest.set_names({x.diameter: size_name(x.material, x.size, system) for x in sizes})
            self._smallest.show_value(offered[0].diameter)
        return offered

    def _proposed(self) -> Proposal:
        sizes = self._offered()
        try:
            rule = SizeRule(self._velocity(), self._gradient(), self._with_fittings())
        except BadValue:
            self._start_again(None)
            raise
        answers = Answers(self._range(), self._least_bore, rule, self._only_selected())
        if answers != self.answers:
            self._start_again(answers)
            ids = [pipe.id for pipe in self._selected] if answers.only_selected else None
            self.task.start(partial(size_by_rule, self._network, sizes, rule, ids))
        if self._found is None:
            raise Unanswered("Sizing…")
        if isinstance(self._found, str):
            raise BadValue(self._found)
        words = rule_preview.summary(self._found)
        if not any(each.changes for each in self._found.pipes):
            raise Unanswered(words)
        return self.applying(self._found.change, words)

    def _start_again(self, answers: Answers | None) -> None:
        self.task.cancel()
        self.answers, self._found = answers, None
        self.preview.show_tables([])

    def _show(self, found: RuleSizes | str) -> None:
        self._found = found
        if isinstance(found, RuleSizes):
            self.preview.show_tables([rule_preview.sizes_table(found)], rule_preview.cautions(found))
        self._reconsider()
        if isinstance(found, RuleSizes) and any(each.fails for each in found.pipes):
            with_role(self.outcome, "fault")


def _ranges(settings: Settings) -> dict[str, list[PipeSize]]:
    return {
        f"{material}, {name}": list(sizes.values())
        for material, ranges in catalogue_of(settings).items()
        for name, sizes in ranges.items()
    }


def _likeliest_range(ranges: dict[str, list[PipeSize]], pipes: list[Pipe], network: Network) -> str:
    """The one that most of the pipes are from, or else one that suits the network."""
    in_use = Counter((pipe.material, pipe.size) for pipe in pipes)
    materials = Counter(pipe.material for pipe in pipes)
    is_metric = network.settings.units == "SI"
    if is_closed_circuit(network):
        usual = "Steel, BS 1387 medium" if is_metric else "Steel, schedule 40"
    else:
        usual = "PE, metric SDR 17" if is_metric else "Steel, schedule 40"

    def fit(name: str) -> tuple[int, int, bool, bool]:
        sizes = ranges[name]
        used = sum(in_use[size.material, size.size] for size in sizes)
        return used, materials[sizes[0].material], name.endswith(OWN_RANGE), name == usual

    return max(ranges, key=fit)


def _usual_rule(network: Network) -> SizeRule:
    """The project's criteria. If it has none, something to start from."""
    settings, criteria = network.settings, network.settings.criteria
    if criteria.max_velocity or criteria.max_gradient:
        return SizeRule(criteria.max_velocity, criteria.max_gradient)
    size = units.GRADIENT.size(settings.shown_units)
    usual = 250 / settings.specific_weight if is_closed_circuit(network) else 0.01  # 250 Pa/m, or 10 m/km
    gradient = float(f"{usual / size:.2g}") * size
    return SizeRule(round_value(units.VELOCITY, 1.5, 5, settings), gradient)
