"""Error rates against a swept value."""

from typing import Any

import numpy as np

from ..files.text import PathLike
from . import colours
from .figure import as_text, file_format, new_figure, save_figure

_LABELS = {
    "snr_db": "SNR of one element (dB)",
    "az": "Eavesdropper's azimuth (\N{DEGREE SIGN})",
    "beam_gain": "Beam gain (fraction of sum|c|)",
    "antennas": "Eavesdropper's antennas",
}
_COLOURS = (
    colours.PATTERN,
    colours.VIOLATION,
    colours.BEAM,
    colours.MASK,
    colours.POINT,
    colours.INK,
)


def save_error_rates(rows: list[dict[str, Any]], swept: str, path: PathLike) -> None:
    """A panel for each listener and a curve for each transmitter, with bars for its intervals."""
    kind = file_format(path, ("png", "svg"))
    listeners, transmitters = (
        list(dict.fromkeys(row[key] for row in rows)) for key in ("listener", "transmitter")
    )
    columns = min(len(listeners), 4)
    lines = -(-len(listeners) // columns)
    figure = new_figure(max(3.4 * columns, 8), 3.8 * lines + 0.4)
    panels = figure.subplots(lines, columns, sharey=True, squeeze=False).ravel()
    # One error in all symbols is the least that was measured; the axis is linear below it.
    least = 10 ** np.floor(-np.log10(max(max(row["symbols"] for row in rows), 10)))
    for axes, listener in zip(panels, listeners, strict=False):
        for number, transmitter in enumerate(transmitters):
            own = [r for r in rows if (r["listener"], r["transmitter"]) == (listener, transmitter)]
            table = [[row[key] for key in (swept, "rate", "rate_low", "rate_high")] for row in own]
            x, rate, low, high = np.array(sorted(table, key=lambda row: row[0]), dtype=float).T
            colour = _COLOURS[number % len(_COLOURS)]
            axes.plot(x, rate, "o-", color=colour, markersize=3, clip_on=False)
            axes.vlines(x, low, high, color=colour, alpha=0.5, linewidth=1)
        axes.set_yscale("symlog", linthresh=least, linscale=0.6)
        axes.set_yticks([0, *10.0 ** np.arange(round(np.log10(least)), 1)])
        axes.xaxis.get_major_locator().set_params(integer=swept == "antennas")
        axes.set(title=as_text(listener), xlabel=_LABELS[swept], ylim=(0, 1))
        axes.grid(True, color=colours.GRID)
    for axes in panels[len(listeners) :]:
        axes.axis("off")
    for axes in panels[::columns]:
        axes.set_ylabel("Symbol error rate")
    names = [f" {as_text(name)}" for name in transmitters]  # a leading _ would hide one
    panels[0].legend(panels[0].lines, names, fontsize="small")
    save_figure(figure, path, kind)
