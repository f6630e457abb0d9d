"""The block that takes channel errors out of the streams."""

import threading
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from arraypattern import Calibration, InputError, fields, load_calibration
from arraypattern.estimation.calibration import from_document, is_retuned
from arraypattern.files.text import PathLike

from ._guard import Notices, logged
from ._lifetime import KeptAlive
from ._messages import CALIBRATION, read_command

_KEYS = ("gain_errors_db", "phase_errors_deg", "quality", "frequency", "time", "stale")
_RX_FREQ, _CHANGED = pmt.intern("rx_freq"), pmt.intern("calibration_changed")


class channel_corrector(KeptAlive, gr.sync_block):
    """Divides each of N streams by its channel's error. With no calibration they pass unchanged.

    `calibration` is a `Calibration` or the path of its file. A new one applies to all channels
    at one sample, which is tagged. A poor one never replaces a good one.
    """

    def __init__(self, channels: int, calibration: Calibration | PathLike | None = None) -> None:
        count = fields.integer(channels, "channels", 1, 256)
        gr.sync_block.__init__(self, "channel_corrector", *[[np.complex64] * count] * 2)
        self._corrections = self._applied = np.ones(count, dtype=np.complex64)
        self._calibration: Calibration | None = None
        self._tuned: float | None = None  # by the last tag
        self._made_at: float | None = None
        self._has_drifted = False
        self._lock, self._notices = threading.Lock(), Notices(self.logger)
        if calibration:
            self._adopt(calibration)
            self._applied = self._corrections
        self.set_tag_propagation_policy(gr.TPP_ONE_TO_ONE)
        self.message_port_register_in(CALIBRATION)
        self.set_msg_handler(CALIBRATION, self._on_calibration)

    def calibration(self) -> Calibration | None:
        """The one in use."""
        return self._calibration

    def stale(self) -> bool:
        """Whether the radio has been retuned since it was made, or its maker has seen drift."""
        return self._has_drifted or is_retuned(self._made_at, self._tuned)

    def set_calibration(self, calibration: Calibration | PathLike) -> None:
        """Use another calibration, or another file."""
        with logged(self, "calibration ignored"):
            self._adopt(calibration)

    def work(self, input_items: list[np.ndarray], output_items: list[np.ndarray]) -> int:
        """Called by the scheduler."""
        count, corrections = len(output_items[0]), self._corrections
        if not np.array_equal(corrections, self._applied):
            self._applied = corrections
            for port in range(len(corrections)):
                self.add_item_tag(port, self.nitems_written(port), _CHANGED, pmt.PMT_T)
        with np.errstate(all="ignore"):
            for stream, output, correction in zip(
                input_items, output_items, corrections, strict=True
            ):
                np.multiply(stream, correction, out=output)
        for tag in self.get_tags_in_window(0, 0, count, _RX_FREQ):
            with logged(self, "tag rx_freq ignored"), self._lock:
                self._tuned = fields.frequency(pmt.to_python(tag.value), "rx_freq")
                if self._calibration is not None:
                    self._made_at = self._made_at or self._tuned
                    self._check_tuning()
        return count

    def _on_calibration(self, message: Any) -> None:
        with logged(self, "calibration ignored"):
            document = read_command(message, _KEYS)
            self._adopt(from_document(document), stale=bool(document.get("stale")))

    def _adopt(self, given: Calibration | PathLike, stale: bool = False) -> None:
        calibration = given if isinstance(given, Calibration) else load_calibration(given)
        errors = calibration.errors
        if len(errors) != len(self._corrections):
            raise InputError(f"it is for {len(errors)} channels, not {len(self._corrections)}")
        with self._lock:
            if not calibration.good and self._calibration is not None and self._calibration.good:
                self._notices.warn({"kept": "a poor calibration was ignored; the good one stays"})
                return
            if not calibration.good:
                self._notices.warn({"poor": "using a poor calibration, for want of a good one"})
            if stale:
                self.logger.warn("the calibration is stale, says its maker")
            self._calibration, self._has_drifted = calibration, stale
            self._made_at = calibration.frequency or self._tuned
            self._corrections = (1 / errors).astype(np.complex64)
            self._check_tuning()

    def _check_tuning(self) -> None:
        if is_retuned(self._made_at, self._tuned):
            text = f"made at {self._made_at:.9g} Hz, and the radio is at {self._tuned:.9g} Hz"
            self._notices.warn({text: f"the calibration is stale: it was {text}"})
