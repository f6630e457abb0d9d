"""The beampattern sink's plots. Each draws a `PatternView`."""

from collections import deque
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt5 import QtCore

from arraypattern.plots import colours
from arraypattern.plots.view import Cut, PatternView
from arraypattern.units import Floats

from .support import add_text, pen, white_plot

_MARKS = {
    "beam": ("t", colours.BEAM),
    "null": ("t1", colours.POINT),
    "point": ("d", colours.POINT),
    "violation": ("x", colours.VIOLATION),
}


class _Plot:
    """Keeps its items between frames, so that a user's zoom stays."""

    def __init__(self) -> None:
        self.widget = white_plot()
        self._frame: object = None

    def draw(self, view: PatternView) -> None:
        """Show a frame."""
        raise NotImplementedError

    def _is_new(self, frame: object) -> bool:
        """Whether the axes need setting up, given everything that they depend on."""
        self._frame, before = frame, self._frame
        return frame != before

    def _add_marks(self) -> None:
        self._marks = {
            kind: self.widget.plot(
                pen=None, symbol=symbol, symbolBrush=colour, symbolPen="w", symbolSize=13
            )
            for kind, (symbol, colour) in _MARKS.items()
        }


class _CutPlot(_Plot):
    """A cut, over the fading traces of `persistence` earlier ones."""

    def __init__(self, persistence: int) -> None:
        super().__init__()
        self._persistence = persistence

    def _add_curves(self) -> None:
        pens = {
            "ceiling_db": pen(colours.MASK, 2, dashed=True),
            "floor_db": pen(colours.MASK, 2, dashed=True),
            "level_db": pen(colours.PATTERN, 2),
            "broken_db": pen(colours.VIOLATION, 3),
        }
        self._traces = deque(
            self.widget.plot(pen=pen(colours.PATTERN)) for _ in range(self._persistence)
        )
        self._curves = {
            name: self.widget.plot(pen=style, antialias=True) for name, style in pens.items()
        }
        self._add_marks()

    def _draw_cut(self, cut: Cut, place: Any, marked: dict[str, Floats]) -> None:
        last = self._curves["level_db"]
        if self._traces and last.xData is not None:
            self._traces.rotate(-1)
            self._traces[-1].setData(last.xData, last.yData)
            for rank, trace in enumerate(self._traces, start=1):
                trace.setOpacity(0.45 * rank / len(self._traces))
        for name, curve in self._curves.items():
            x, y = place(cut.angles, getattr(cut, name))
            if np.isfinite(y).any():
                curve.setData(x, y, connect="finite")
            else:
                curve.clear()
        for kind, marks in self._marks.items():
            marks.setData(*place(*marked[kind].T))


class CartesianPlot(_CutPlot):
    """Level against angle."""

    def __init__(self, persistence: int) -> None:
        super().__init__(persistence)
        self.widget.showGrid(x=True, y=True, alpha=0.25)
        self.widget.setLabel("left", "Level (dB)")
        self._add_curves()

    def draw(self, view: PatternView) -> None:
        """Show a frame."""
        cut = view.cuts[0]
        span = cut.angles[0], cut.angles[-1]
        if self._is_new((cut.label, span, view.range_db)):
            self.widget.setLabel("bottom", cut.label)
            self.widget.setRange(xRange=span, yRange=view.range_db, padding=0.01)
        low = view.range_db[0]
        self._draw_cut(cut, lambda angles, levels: (angles, np.maximum(levels, low)), cut.marks)


class PolarPlot(_CutPlot):
    """Level as a radius, seen from +z with +x up."""

    def __init__(self, persistence: int) -> None:
        super().__init__(persistence)
        self.widget.setAspectLocked()
        self.widget.hideAxis("left")
        self.widget.hideAxis("bottom")

    def draw(self, view: PatternView) -> None:
        """Show a frame."""
        cut, (low, high) = view.cuts[0], view.range_db

        def place(angles: Any, levels: Any) -> tuple[Floats, Floats]:
            radius = (np.maximum(levels, low) - low) / (high - low)
            turn = np.radians(angles + cut.zero_bearing)
            return radius * np.cos(turn), radius * np.sin(turn)

        span = cut.angles[0], cut.angles[-1]
        if self._is_new((cut.label, span, view.range_db)):
            self.widget.clear()
            self._draw_rings(cut, view, place)
            self._add_curves()
        self._draw_cut(cut, place, cut.polar_marks(high))

    def _draw_rings(self, cut: Cut, view: PatternView, place: Any) -> None:
        low, high = view.range_db
        arc = np.linspace(cut.angles[0], cut.angles[-1], 181)
        for level in (*view.rings_db, high):
            self.widget.plot(*place(arc, level), pen=pen(colours.GRID), antialias=True)
        for level in view.rings_db:
            add_text(self.widget, f"{level:g}", place(arc[0], level), anchor=(0.5, 0))
        for angle, label in cut.spokes:
            self.widget.plot(
                *place(angle, np.array([low, high])), pen=pen(colours.GRID), antialias=True
            )
            add_text(self.widget, label, place(angle, high + 0.09 * (high - low)), (0.5, 0.5))
        x, y = (np.append(part, 0) for part in place(arc, high))
        self.widget.setRange(
            xRange=(x.min() - 0.18, x.max() + 0.18),
            yRange=(y.min() - 0.18, y.max() + 0.18),
            padding=0,
        )


class MapPlot(_Plot):
    """Level as a colour, over two angles."""

    def __init__(self) -> None:
        super().__init__()
        self.widget.setAspectLocked()
        self._levels, self._overlay = (pg.ImageItem(axisOrder="row-major") for _ in range(2))
        self.widget.addItem(self._levels)
        self.widget.addItem(self._overlay)
        self._bar = pg.ColorBarItem(interactive=False, width=12)
        self._bar.setColorMap(pg.colormap.get("viridis"))
        self._bar.setImageItem(self._levels, insert_in=self.widget.getPlotItem())
        self._bar.axis.setTextPen(colours.INK)
        self._bar.axis.setLabel("Level (dB)")
        self._add_marks()

    def draw(self, view: PatternView) -> None:
        """Show a frame."""
        chart = view.map
        left, right, bottom, top = chart.extent
        self._levels.setImage(chart.level_db, autoLevels=False)
        self._overlay.setImage(chart.overlay, autoLevels=False)
        self._bar.setLevels((view.range_db[0], 0))
        for image in (self._levels, self._overlay):
            image.setRect(QtCore.QRectF(left, bottom, right - left, top - bottom))
        if self._is_new((chart.labels, chart.extent)):
            self.widget.setLabel("bottom", chart.labels[0])
            self.widget.setLabel("left", chart.labels[1])
            self.widget.setRange(xRange=(left, right), yRange=(bottom, top), padding=0.02)
            for side, ends in (("bottom", (left, right)), ("left", (bottom, top))):
                ticks = [(tick, f"{tick:g}") for tick in np.linspace(*ends, 5)]
                self.widget.getAxis(side).setTicks([ticks])
        for kind, marks in self._marks.items():
            marks.setData(*chart.marks[kind].T)


class ArrayPlot(_Plot):
    """The elements with their numbers, each as large as its weight."""

    def __init__(self) -> None:
        super().__init__()
        self.widget.setAspectLocked()
        self.widget.setMouseEnabled(False, False)

    def draw(self, view: PatternView) -> None:
        """Show a frame."""
        drawing = view.drawing
        if self._is_new((drawing.labels, drawing.places.tobytes())):
            self.widget.clear()
            self._dots = pg.ScatterPlotItem(pen=None, brush=colours.PATTERN)
            self.widget.addItem(self._dots)
            self.widget.setLabel("bottom", drawing.labels[0])
            self.widget.setLabel("left", drawing.labels[1])
            self.widget.invertX(drawing.mirrored)
            for element in drawing.numbered:
                anchor = 0.5, -0.1 if drawing.is_low(element) else 1.1
                add_text(self.widget, str(element), drawing.places[element], anchor=anchor)
            left, right, bottom, top = drawing.extent
            self.widget.setRange(xRange=(left, right), yRange=(bottom, top), padding=0)
        self._dots.setData(*drawing.places.T, size=3 + 8 * drawing.sizes)
