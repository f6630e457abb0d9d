"""The beampattern sink's window: a plot, a choice of views, the figures and the array."""

from PyQt5 import QtWidgets

from arraypattern.plots.view import PatternView

from .support import text_label  # isort: skip
from .pattern_plots import ArrayPlot, CartesianPlot, MapPlot, PolarPlot

_Policy = QtWidgets.QSizePolicy
_NAMES = {"cartesian": "Cartesian", "polar": "Polar", "uv": "u-v"}


class PatternWidget(QtWidgets.QFrame):
    """`view` is the one in use, or "auto" until the first frame decides."""

    def __init__(self, view: str, title: str, show_array: bool, persistence: int) -> None:
        super().__init__()
        self.view = view
        self._shown: PatternView | None = None
        self._plots = {
            "cartesian": CartesianPlot(persistence),
            "polar": PolarPlot(persistence),
            "uv": MapPlot(),
        }
        self._array = ArrayPlot() if show_array else None
        self._pages, self._choice = QtWidgets.QStackedWidget(), QtWidgets.QComboBox()
        for name, plot in self._plots.items():
            self._pages.addWidget(plot.widget)
            self._choice.addItem(_NAMES[name], name)
        self._choice.activated.connect(self._on_choice)
        self._verdict = text_label("Waiting for weights")
        self._figures = text_label()
        self._lay_out(title)
        self._select("cartesian" if view == "auto" else view)

    def draw(self, frame: PatternView) -> None:
        """Show a frame."""
        self._shown = frame
        if self.view == "auto":
            self.view = frame.resolve("auto")
        self._select(self.view)
        self._plots[self.view].draw(frame)
        if self._array is not None:
            self._array.draw(frame)
        self._verdict.setText(frame.verdict)
        self._verdict.setStyleSheet(f"color: {frame.verdict_colour}; font-weight: bold")
        self._figures.setText("\n".join(frame.figures + frame.warnings))

    def _lay_out(self, title: str) -> None:
        self.setStyleSheet("PatternWidget { background: white }")
        self.setSizePolicy(_Policy.Expanding, _Policy.Expanding)
        self._pages.setMinimumSize(460, 220)
        head, text, foot = QtWidgets.QHBoxLayout(), QtWidgets.QVBoxLayout(), QtWidgets.QHBoxLayout()
        head.addWidget(text_label(str(title), "font-weight: bold"), 1)
        head.addWidget(self._choice)
        text.addWidget(self._verdict)
        text.addWidget(self._figures)
        text.addStretch()
        foot.addLayout(text, 2)
        if self._array is not None:
            self._array.widget.setFixedHeight(150)
            self._array.widget.setSizePolicy(_Policy.Ignored, _Policy.Fixed)
            foot.addWidget(self._array.widget, 3)
        whole = QtWidgets.QVBoxLayout(self)
        whole.addLayout(head)
        whole.addWidget(self._pages, 1)
        whole.addLayout(foot)

    def _select(self, view: str) -> None:
        index = self._choice.findData(view)
        self._choice.setCurrentIndex(index)
        self._pages.setCurrentIndex(index)

    def _on_choice(self, index: int) -> None:
        self.view = self._choice.itemData(index)
        self._select(self.view)
        if self._shown is not None:
            self.draw(self._shown)
