"""The block that finds directions."""

import time
from collections.abc import Mapping
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from arraypattern import fields
from arraypattern.arrays.layouts import ArrayOrSpec, retuned_array
from arraypattern.estimation.doa import describe, list_sources, read_heading, warnings_on
from arraypattern.estimation.finder import Estimates, Finder
from arraypattern.units import Complexes

from ._covariance_block import CovarianceBlock
from ._doa_messages import BEARING, doa_message, with_details
from ._messages import DOA

_SETTINGS = ("method", "coverage", "mdl", "forward_backward", "smoothing", "heading")
_MAX_MESSAGES = 32  # for one buffer; the streams always carry every estimate
_DETAILS_S = 0.05  # between messages that carry what a sink draws
_CHECK_S = 0.5  # between looks for something to warn of, when nothing listens
_GATHER_S = 0.008
_GATHERED = 400
_MAX_VALUES = 2**22  # of the spectra that are worked on together


class doa_estimator(CovarianceBlock):
    """Covariances in; azimuths, elevations and the spectrum out, each port being optional.

    Ports 0 and 1 are vectors of `sources` degrees, strongest first, NaN where there is none.
    Port 2 is `spectrum_points` dB across the coverage. The other arguments are those of
    `estimate_doa`; `snapshots` is needed only if the input is not from a `covariance` block.
    """

    def __init__(
        self,
        array: ArrayOrSpec,
        sources: int = 1,
        method: str = "music",
        coverage: Mapping[str, Any] | None = None,
        *,
        mdl: bool = False,
        forward_backward: bool = False,
        smoothing: int = 1,
        heading: float | None = None,
        spectrum_points: int = 361,
        snapshots: int | None = None,
    ) -> None:
        self._settings = {
            "array": array,
            "sources": sources,
            "method": method,
            "coverage": coverage,
        }
        self._settings |= {"mdl": mdl, "forward_backward": forward_backward, "smoothing": smoothing}
        self._finder, self._heading = Finder(self._settings), read_heading(heading)
        self._settings["array"] = self._finder.array
        self._points = fields.integer(spectrum_points, "spectrum_points", 2, 2**16)
        sizes = self._finder.sources, self._finder.sources, self._points
        outputs = gr.gateway.py_io_signature(0, 3, [(np.float32, (size,)) for size in sizes])
        super().__init__("doa_estimator", len(self._finder.array), _SETTINGS, snapshots, outputs)
        self._detailed_at = self._checked_at = self._idle_since = -np.inf
        self._has_deep_buffer = False
        for port in (DOA, BEARING):
            self.message_port_register_out(port)

    def set_method(self, method: str) -> None:
        """Change the method."""
        self._change(method=method)

    def set_coverage(self, coverage: Mapping[str, Any] | None) -> None:
        """Change the directions that are searched."""
        self._change(coverage=coverage)

    def set_mdl(self, mdl: bool) -> None:
        """Let MDL count the sources, or not."""
        self._change(mdl=mdl)

    def set_forward_backward(self, forward_backward: bool) -> None:
        """Turn forward-backward averaging on or off."""
        self._change(forward_backward=forward_backward)

    def set_smoothing(self, smoothing: int) -> None:
        """Change the number of subarrays; 1 for no smoothing."""
        self._change(smoothing=smoothing)

    def set_heading(self, heading: float | None) -> None:
        """Change the compass bearing of azimuth 0."""
        self._change(heading=heading)

    def work(self, input_items: list[np.ndarray], output_items: list[np.ndarray]) -> int:
        """Called by the scheduler."""
        is_hurried = time.monotonic() - self._idle_since < 0.001
        # A call costs as much as a hundred covariances, so when they come thick, let them gather.
        gathers = is_hurried and self._has_deep_buffer and len(input_items[0]) < _GATHERED
        count = super().work(input_items, output_items)
        if gathers:
            time.sleep(_GATHER_S)
        self._idle_since = time.monotonic()
        return count

    def _on_tag(self, key: str, value: Any) -> None:
        self._has_deep_buffer |= key == "snapshots" and self._channels <= 32
        super()._on_tag(key, value)

    def _apply(self, changes: dict[str, Any]) -> None:
        heading = read_heading(changes.pop("heading", self._heading))
        settings = {**self._settings, **changes}
        settings["array"] = retuned_array(settings, self._channels)
        if fields.plain(settings) != fields.plain(self._settings):
            self._finder, self._settings = Finder(settings), settings
        self._heading = heading

    def _take(self, matrices: Complexes, outputs: list[np.ndarray]) -> None:
        if self._reference_is_on:  # its direction would be an invented one
            return
        has_spectra = len(outputs) > 2
        per_item = np.prod(self._finder.grid.shape) if has_spectra else self._channels**2
        size = max(int(_MAX_VALUES // per_item), 1)
        for start in range(0, len(matrices), size):
            part = slice(start, start + size)
            estimates = self._finder(matrices[part], self._snapshots, has_spectra)
            for output, values in zip(outputs, estimates.table[:2], strict=False):
                output[part] = values.reshape(output[part].shape)
            if estimates.spectra_db is not None:
                outputs[2][part] = self._resampled(estimates.spectra_db)
            self._publish(estimates, matrices[part][-1])

    def _resampled(self, spectra: np.ndarray) -> np.ndarray:
        """The highest value over elevation, and within each point, so that no peak is lost."""
        cuts = spectra.max(axis=1) if spectra.shape[2] > 1 else spectra[:, :, 0]
        if self._finder.grid.wraps:
            cuts = np.hstack([cuts, cuts[:, :1]])
        step = (cuts.shape[1] - 1) / (self._points - 1)
        starts = np.ceil(np.arange(self._points) * step - max(step, 1) / 2).astype(int)
        return np.maximum.reduceat(cuts, np.maximum(starts, 0), axis=1)

    def _publish(self, estimates: Estimates, newest: Complexes) -> None:
        count, now = len(estimates.dead), time.monotonic()
        wants_doa = self._is_heard(DOA)
        most = (
            _MAX_MESSAGES
            if wants_doa or self._is_heard(BEARING)
            else int(now - self._checked_at > _CHECK_S)
        )
        for item in range(max(count - most, 0), count):
            sources = list_sources(self._finder, estimates, item, self._heading)
            dead = np.flatnonzero(estimates.dead[item]).tolist()
            self._notices.warn(warnings_on(sources, dead))
            self._checked_at = now
            if wants_doa:
                message = doa_message(sources, dead)
                if item == count - 1 and now - self._detailed_at > _DETAILS_S:
                    message = with_details(
                        message, describe(self._finder, newest, self._snapshots, None)
                    )
                    self._detailed_at = time.monotonic()
                self.message_port_pub(DOA, message)
            if sources:
                bearing = sources[0].get("bearing", -sources[0]["az"] % 360)
                self.message_port_pub(BEARING, pmt.cons(BEARING, pmt.from_double(bearing)))
