"""Saving matplotlib figures, with no display and no global state."""

import io
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files.atomic import write_atomically
from ..files.text import PathLike


def file_format(path: PathLike, known: tuple[str, ...]) -> str:
    """The format that a file's name asks for. Checks that its folder is there."""
    suffix = Path(path).suffix.lower()[1:]
    if suffix not in known:
        raise InputError(f"{path}: the name must end in .{', .'.join(known[:-1])} or .{known[-1]}")
    if not Path(path).parent.is_dir():
        raise InputError(f"{path}: the folder does not exist; make it or change the path")
    return suffix


def new_figure(width: float, height: float, title: str = "") -> Any:
    """An empty figure, in inches."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError("pictures need matplotlib; install python3-matplotlib") from None
    figure = Figure(figsize=(width, height), dpi=110, constrained_layout=True)
    if title:
        figure.suptitle(as_text(title), fontweight="bold")
    return figure


def as_text(text: object) -> str:
    """A user's words, which matplotlib must not read as mathematics."""
    return str(text).replace("$", r"\$")


def save_figure(figure: Any, path: PathLike, kind: str) -> None:
    """Write a figure atomically."""
    content = io.BytesIO()
    figure.savefig(content, format=kind)
    write_atomically(path, content.getvalue())
