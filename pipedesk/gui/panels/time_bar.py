"""The slider that picks the time on show, and plays the run."""

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QProgressBar, QSlider, QStyle, QToolButton

from pipedesk.gui.canvas.floating_card import FloatingCard
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import accessible, label, with_role
from pipedesk.gui.widgets.entry import Entry
from pipedesk.gui.widgets.icons import icon
from pipedesk.gui.widgets.layouts import Stretched, row
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.units import SI, TIME, clock_text

_WHOLE_PLAY, _FASTEST_FRAME, _SLOWEST_FRAME = 12_000, 40, 400  # ms
_HANDLE = 14  # pixels wide
_DAY = 86_400


class _Slider(QSlider):
    """Goes to where it is clicked or dragged. Qt's own would only take a step towards a click."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            along, span = round(event.position().x()) - _HANDLE // 2, self.width() - _HANDLE
            self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), along, span))


class TimeBar(FloatingCard):
    def __init__(self, context: Context) -> None:
        super().__init__(context.theme)
        self._live, self._say = context.live, context.canvas.say
        self.play = accessible(QToolButton(), "Play")
        self.play.setCheckable(True)
        self.play.setToolTip("Play the run (K)")
        self.slider = accessible(_Slider(Qt.Orientation.Horizontal), "Time")
        self.slider.setPageStep(1)
        self.time, self.of_day = Entry("Time on show", self._go_to), label(role="muted")
        self.time.stepped.connect(self.step)
        self.time.setFixedWidth(58)
        self.of_day.setMinimumWidth(76)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedSize(30, 6)
        self.progress.setToolTip("The rest of the run is being solved.")
        keep_room = self.progress.sizePolicy()
        keep_room.setRetainSizeWhenHidden(True)
        self.progress.setSizePolicy(keep_room)
        parts = self.play, self.time, Stretched(self.slider), self.of_day, self.progress
        row(*parts, on=with_role(self, "legend"), margins=(3, 2, 8, 2))
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._next_frame)
        self.play.toggled.connect(self._set_playing)
        self.slider.valueChanged.connect(self._show_row)
        context.live.updated.connect(self._refresh)
        context.theme.changed.connect(self._refresh)
        self._refresh()

    def step(self, rows: int) -> None:
        self.slider.setValue(self.slider.value() + rows)

    def _go_to(self, text: str) -> None:
        system = self._live.result.network.settings.shown_units if self._live.result else SI
        try:
            self._live.show_time(parse_value(text, TIME, system))
        except BadValue as refusal:
            self._say(str(refusal))

    def _show_row(self, row: int) -> None:
        if result := self._live.result:
            self._live.show_time(result.times[row])

    def _set_playing(self, playing: bool) -> None:
        if playing:
            if self.slider.value() == self.slider.maximum():
                self.slider.setValue(0)
            frame = _WHOLE_PLAY // (self.slider.maximum() + 1)
            self._timer.start(min(max(frame, _FASTEST_FRAME), _SLOWEST_FRAME))
        else:
            self._timer.stop()
        self._refresh()

    def _next_frame(self) -> None:
        result, row = self._live.result, self.slider.value() + 1
        if result is None or row >= len(result.times):
            self.play.setChecked(False)
        elif result.ready[row]:  # or else wait for the solver
            self.slider.setValue(row)

    def _refresh(self) -> None:
        live, result = self._live, self._live.result
        self.setVisible(result is not None and result.times[-1] > 0)
        if result is None or not (result.times[-1] or self.slider.maximum()):
            return
        self.play.setIcon(icon("pause-fill" if self.play.isChecked() else "play-fill", self.theme.colours))
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(len(result.times) - 1)
            self.slider.setValue(live.row)
        time = result.times[live.row]
        day, clock = divmod(time + round(result.network.settings.times.start_clock), _DAY)
        self.time.show_text(clock_text(time))
        self.of_day.setText(f"day {day + 1}, {clock_text(clock)}")
        self.progress.setValue(round(100 * live.share))
        self.progress.setVisible(live.share < 1)
