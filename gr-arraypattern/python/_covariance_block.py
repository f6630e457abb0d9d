"""What blocks that take covariances share: commands, and the tags that say what they hold."""

import threading
from collections.abc import Collection
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from arraypattern import InputError, fields, make_array
from arraypattern.arrays.layouts import ArrayOrSpec
from arraypattern.estimation.covariance import read_snapshots
from arraypattern.threads import one_blas_thread
from arraypattern.units import Complexes

from ._guard import Notices, logged
from ._lifetime import KeptAlive
from ._messages import COMMAND, read_command


class CovarianceBlock(KeptAlive, gr.sync_block):
    """Cuts its input at each tag, and hands the stretches to `_take` under a lock.

    `keys` are the settings that `_apply` takes, besides `array` and `frequency`.
    """

    def __init__(
        self,
        name: str,
        channels: int,
        keys: Collection[str],
        snapshots: object,
        outputs: Any = None,
    ) -> None:
        self._channels = fields.stream_channels(channels, "array")
        self._snapshots, self._is_told = read_snapshots(snapshots), snapshots is not None
        gr.sync_block.__init__(self, name, [(np.complex64, (channels * channels,))], outputs)
        self._keys = ("array", "frequency", *keys)
        self._lock = threading.Lock()
        self._notices = Notices(self.logger)
        self._reference_is_on = False
        self.message_port_register_in(COMMAND)
        self.set_msg_handler(COMMAND, self._on_command)

    def set_array(self, array: ArrayOrSpec) -> None:
        """Change to another array with as many elements."""
        self._change(array=array)

    def set_frequency(self, frequency: float) -> None:
        """Retune an array whose lengths are in metres, as an `rx_freq` tag does; in Hz."""
        self._change(frequency=frequency)

    def work(self, input_items: list[np.ndarray], output_items: list[np.ndarray]) -> int:
        """Called by the scheduler."""
        matrices, done = input_items[0].reshape(-1, self._channels, self._channels), 0
        tags = sorted(self.get_tags_in_window(0, 0, len(matrices)), key=lambda tag: tag.offset)
        for output in output_items:
            output[:] = np.nan
        for tag in [*tags, None]:
            end = len(matrices) if tag is None else tag.offset - self.nitems_read(0)
            if end > done:
                with logged(self, "covariances skipped"), self._lock, one_blas_thread():
                    self._take(matrices[done:end], [output[done:end] for output in output_items])
                done = end
            if tag is not None:
                with logged(self, f"tag {tag.key} ignored"):
                    self._on_tag(str(tag.key), tag.value)
        return len(matrices)

    def _take(self, matrices: Complexes, outputs: list[np.ndarray]) -> None:
        raise NotImplementedError

    def _apply(self, changes: dict[str, Any]) -> None:
        raise NotImplementedError

    def _on_tag(self, key: str, value: Any) -> None:
        if key == "rx_freq":
            self._change(frequency=pmt.to_python(value))
        elif key == "snapshots" and not self._is_told:
            self._snapshots = read_snapshots(pmt.to_python(value))
        elif key == "noise_source":
            state = pmt.to_python(value)
            self._on_reference(bool(state) if isinstance(state, int | float) else None)

    def _on_reference(self, is_on: bool | None) -> None:
        """None is a tag that marks the reference without saying for how long."""
        self._reference_is_on = bool(is_on)

    def _on_command(self, message: Any) -> None:
        with logged(self, "command ignored"):
            if changes := read_command(message, self._keys):
                self._change(**changes)

    def _change(self, **changes: Any) -> None:
        with logged(self, f"{', '.join(changes)} ignored"), self._lock:
            if "array" in changes:
                changes["array"] = make_array(changes["array"])
                if len(changes["array"]) != self._channels:
                    raise InputError(
                        f"array: has {len(changes['array'])} elements, not {self._channels}"
                    )
            self._apply(changes)

    def _is_heard(self, port: Any) -> bool:
        return not pmt.is_null(self.message_subscribers(port))
