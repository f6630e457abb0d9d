"""The block that writes a pattern to a file."""

from arraypattern import Design
from arraypattern.arrays.layouts import ArrayOrSpec
from arraypattern.files.text import PathLike
from arraypattern.plots.pattern_file import check_plot_path, save_pattern

from ._guard import logged
from ._pattern_block import PatternBlock


class beampattern_file_sink(PatternBlock):
    """Keeps `filename` (.png, .svg or .csv) showing the newest weights. Needs no display.

    `view` is "cartesian", "polar" or "uv"; by default it suits the coverage.
    """

    def __init__(
        self,
        array: ArrayOrSpec,
        filename: PathLike,
        *,
        view: str = "auto",
        title: str = "",
        floor_db: float = -60,
    ) -> None:
        super().__init__("beampattern_file_sink", array, floor_db)
        check_plot_path(filename, view)
        self._filename, self._view, self._title = filename, view, title

    def set_filename(self, filename: PathLike) -> None:
        """Write to another file from now on."""
        with logged(self, "filename ignored"):
            check_plot_path(filename)
            self._filename = filename
            self._refresh()

    def stop(self) -> bool:
        """Called by the scheduler. Finishes the file."""
        self._jobs.wait()
        return True

    def _show(self, design: Design) -> None:
        save_pattern(
            design, self._filename, view=self._view, title=self._title, floor_db=self._floor_db
        )
