"""What least-cost sizing is asked: the catalogue, the limits and the effort."""

from functools import partial

from pipedesk.design.analyses import SIZING
from pipedesk.design.criteria.verdict import CRITERIA, MAX_VELOCITY, MIN_PRESSURE, Criterion
from pipedesk.design.sizing.size_ranges import range_name, size_ranges
from pipedesk.gui.analyses.studies.study_form import StudyForm
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import Choice, Switch, label, link_button
from pipedesk.gui.widgets.layouts import Stretched, row
from pipedesk.model.edits.properties import set_setting
from pipedesk.model.english import counted, listed
from pipedesk.model.number_parsing import parse_value

_EFFORTS = {0.25: "Quick", 1.0: "Normal", 4.0: "Thorough"}
_ASKED_HERE = MIN_PRESSURE, MAX_VELOCITY


class SizingForm(StudyForm):
    def __init__(self, context: Context) -> None:
        super().__init__(context, SIZING)
        self.effort, self.catalogue = Switch(_EFFORTS, "Search"), Choice({}, "Catalogue")
        self._other_criteria = label(role="note", wrap=True)
        self._add_rows()

    def defaults_in_use(self) -> dict[str, object]:
        """With no catalogue of the project's own, a standard range is on show."""
        if self.asked.material is None and not self.document.network.settings.catalogue:
            return self._range_named(self.catalogue.currentText())
        return {}

    def refresh(self) -> None:
        super().refresh()
        asked, settings = self.asked, self.document.network.settings
        names = list(size_ranges(settings))
        self.catalogue.set_names({name: name for name in names})
        self.catalogue.show_value(names[0] if asked.material is None else range_name(asked, settings))
        self.effort.show_value(asked.effort)
        self._other_criteria.setText(self._other_criteria_text())
        self.rows.setRowVisible(self._other_criteria, bool(self._other_criteria.text()))

    def _add_rows(self) -> None:
        importer = link_button("Import…")
        importer.setToolTip("A CSV file with the columns diameter_mm and cost_per_m")
        importer.clicked.connect(self._import)
        self.catalogue.chosen.connect(lambda name: self.save(**self._range_named(name)))
        self.catalogue.setPlaceholderText("Choose one")
        self.catalogue.setMinimumWidth(100)
        self.rows.addRow("Catalogue", row(Stretched(self.catalogue), importer, spacing=8))
        for criterion in _ASKED_HERE:
            read, accept = partial(self._limit_text, criterion), partial(self._set_limit, criterion)
            self.add_entry(criterion.label, read, accept)
        self.effort.chosen.connect(lambda effort: self.save(effort=effort))
        self.rows.addRow("Search", self.effort)
        self.rows.addRow(self._other_criteria)

    def _range_named(self, name: str) -> dict[str, object]:
        material, standard, _ = size_ranges(self.document.network.settings)[name]
        return {"material": material, "standard": standard}

    def _limit_text(self, criterion: Criterion) -> str:
        settings = self.document.network.settings
        limit, quantity = getattr(settings.criteria, criterion.key), criterion.quantity
        return "" if limit is None else quantity.exact_with_unit(limit, settings.shown_units)

    def _set_limit(self, criterion: Criterion, text: str) -> None:
        network = self.document.network
        quantity = criterion.quantity
        limit = parse_value(text, quantity, network.settings.shown_units) if text.strip() else None
        self.document.apply(set_setting(network, f"criteria.{criterion.key}", limit, "Change Criteria"))

    def _other_criteria_text(self) -> str:
        criteria = self.document.network.settings.criteria
        others = [each for each in CRITERIA if each not in _ASKED_HERE and self._limit_text(each)]
        parts = [f"{each.label.lower()} {self._limit_text(each)}" for each in others]
        if own := len(criteria.nodes) + len(criteria.links):
            parts.append(f"the own limits of {counted(own, 'element')}")
        return f"Also held to {listed(parts)}." if parts else ""

    def _import(self) -> None:
        before = size_ranges(self.document.network.settings)
        self.context.actions.trigger("import.catalogue")
        after = size_ranges(self.document.network.settings)
        if new := [name for name in after if after[name] != before.get(name)]:
            self.save(**self._range_named(new[-1]))
