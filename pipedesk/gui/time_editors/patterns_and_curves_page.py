"""The project's patterns, or its curves: a list, a table of values and a plot."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import QMenu, QWidget

from pipedesk.gui.shell.context import Context
from pipedesk.gui.time_editors.list_pane import ListPane
from pipedesk.gui.time_editors.number_table import NumberTable
from pipedesk.gui.time_editors.plots import plot_curve, plot_pattern
from pipedesk.gui.widgets.basic import label
from pipedesk.gui.widgets.form import Form
from pipedesk.gui.widgets.layouts import NO_MARGINS, Stretched, column, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.plots import Plot
from pipedesk.model import units
from pipedesk.model.defaults import usual_curve, usual_pattern
from pipedesk.model.edits import pattern_and_curve_edits as edits
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.pattern_and_curve_edits import Noun
from pipedesk.model.english import some_of
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.settings.patterns_and_curves import CURVE_AXES, Curve, CurveKind, Pattern


def _entry(key: str, series: Pattern | Curve) -> str:
    return f"{key}  ({CURVE_AXES[series.kind].title.lower()})" if isinstance(series, Curve) else key


class SeriesPage(LazyPanel):
    def __init__(self, context: Context, noun: Noun) -> None:
        super().__init__()
        self._document, self._live, self._noun = context.document, context.live, noun
        self._shown: object = None
        self.pane, self.table = ListPane(f"{noun.title()}s"), NumberTable()
        self.plot = Plot(context.theme, f"The {noun}")
        self.form, self.reason = Form(context.document), label(role="refusal", wrap=True)
        self.form.text("Id", lambda: self._key or "", self._rename)
        self.form.text("Comment", lambda: self._series.comment if self._series else "", self._set_comment)
        self.form.note(self._usage)
        self._add_buttons()
        self.pane.setFixedWidth(190)
        self.table.setFixedWidth(230 if noun == "curve" else 190)
        self._editor = QWidget()
        values = row(self.table, Stretched(self.plot))
        column(self.form, Stretched(values), self.reason, on=self._editor, margins=NO_MARGINS)
        row(self.pane, Stretched(self._editor), on=self)
        self.pane.moved.connect(self.refresh)
        self.table.edited.connect(self._take_table)
        self.follow(context.document.changed, context.live.updated, context.theme.changed)

    def choose(self, key: str) -> None:
        self.refresh()
        self.pane.list.setCurrentRow(list(self._all).index(key))

    def refresh(self) -> None:
        settings = self._document.network.settings
        self.pane.show_entries([_entry(key, each) for key, each in self._all.items()])
        series, key = self._series, self._key
        self._editor.setEnabled(series is not None)
        self._delete.setEnabled(series is not None)
        self.form.refresh()
        # While the model is as it was, the table keeps whatever half-finished row has been typed.
        if (shown := (key, series, settings.shown_units, settings.times)) != self._shown:
            self._shown = shown
            self._fill_table(series)
        if isinstance(series, Pattern):
            plot_pattern(self.plot, series, settings)
        elif series and key is not None:
            plot_curve(self.plot, key, series, self._document.network, self._live)
        else:
            self.plot.start()
            self.plot.show_key([("", f"There are no {self._noun}s yet. Press New.")])

    @property
    def _all(self) -> dict[str, Pattern | Curve]:
        return edits.series_of(self._document.network.settings, self._noun)

    @property
    def _key(self) -> str | None:
        keys = list(self._all)
        return keys[self.pane.row] if 0 <= self.pane.row < len(keys) else None

    @property
    def _series(self) -> Pattern | Curve | None:
        return self._all.get(self._key or "")

    def _add_buttons(self) -> None:
        if self._noun == "pattern":
            self.pane.add_button("New", partial(self._new, None))
        else:
            menu = QMenu(self)
            for kind, axes in CURVE_AXES.items():
                if kind != "other":
                    menu.addAction(axes.title, partial(self._new, kind))
            self.pane.add_button("New").setMenu(menu)
        self._delete = self.pane.add_button("Delete", self._remove)

    def _usage(self) -> str:
        if not self._key:
            return ""
        users = [each.name for each in edits.users_of(self._document.network, self._noun, self._key)]
        used = f"Used by {some_of(users, 'element')}." if users else "Not used by any element."
        return f"{used} Type in the last row to add one, or paste from a spreadsheet."

    def _quantities(self, series: Pattern | Curve) -> dict[str, units.Quantity]:
        if isinstance(series, Pattern):
            return {"Multiplier": units.NUMBER}
        axes = CURVE_AXES[series.kind]
        return {axes.x_name: axes.x, axes.y_name: axes.y}

    def _rows(self, series: Pattern | Curve) -> list[tuple[tuple[str, ...], tuple[float, ...]]]:
        system, quantities = self._document.network.settings.shown_units, self._quantities(series).values()
        rows = [(each,) for each in series.multipliers] if isinstance(series, Pattern) else series.points
        return [
            (tuple(q.exact(x, system) for q, x in zip(quantities, each, strict=True)), tuple(each))
            for each in rows
        ]

    def _fill_table(self, series: Pattern | Curve | None) -> None:
        self.reason.clear()
        if series is None:
            self.table.show_rows([""], [])
            return
        settings, rows = self._document.network.settings, [texts for texts, _ in self._rows(series)]
        headings = [
            f"{name} {each.unit(settings.shown_units)}".strip()
            for name, each in self._quantities(series).items()
        ]
        times = [units.clock_text(i * settings.times.pattern_step) for i in range(len(rows))]
        self.table.show_rows(headings, rows, times if isinstance(series, Pattern) else ())

    def _take_table(self) -> None:
        series, system = self._series, self._document.network.settings.shown_units
        if series is None:
            return
        # Values are looked up by their texts, so that a row that is left alone keeps all of its digits.
        known, quantities = dict(self._rows(series)), self._quantities(series).values()
        try:
            if not all(map(all, rows := self.table.rows())):
                raise BadValue("A row lacks a value.")
            values = [
                known.get(tuple(texts))
                or tuple(parse_value(x, q, system) for x, q in zip(texts, quantities, strict=True))
                for texts in rows
            ]
            if isinstance(series, Pattern):
                self._put(replace(series, multipliers=tuple(each[0] for each in values), assumed=False))
            else:
                points = tuple(values if series.kind == "other" else sorted(values))
                self._put(replace(series, points=points, assumed=False))
        except BadValue as refusal:
            self.reason.setText(f"Not applied yet. {refusal}")
        else:
            self.reason.clear()

    def _put(self, series: Pattern | Curve) -> None:
        settings = edits.with_series(self._document.network.settings, series, self._key)[0]
        self._document.apply(Change(f"Change {self._noun.title()}", settings=settings))

    def _new(self, kind: CurveKind | None) -> None:
        settings = self._document.network.settings
        new = usual_curve(kind, settings) if kind else usual_pattern(settings)
        settings, key = edits.with_series(settings, new)
        self._document.apply(Change(f"Add {self._noun.title()}", settings=settings))
        self.choose(key)

    def _remove(self) -> None:
        self._document.apply(edits.delete_series(self._document.network, self._noun, self._key or ""))

    def _rename(self, text: str) -> None:
        network, key = self._document.network, self._key or ""
        self._document.apply(edits.rename_series(network, self._noun, key, text.strip()))

    def _set_comment(self, text: str) -> None:
        if series := self._series:
            self._put(replace(series, comment=text.strip()))
