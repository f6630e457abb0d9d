"""What blocks that take covariances share: the tags that say what they hold."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pmt

from arraypattern import fields
from arraypattern.estimation.covariance import read_snapshots
from arraypattern.threads import one_blas_thread
from arraypattern.units import Complexes

from ._command_block import CommandBlock
from ._guard import Notices, logged


class CovarianceBlock(CommandBlock):
    """Cuts its input at each tag, and hands the stretches to `_take` under a lock."""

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
        super().__init__(name, [(np.complex64, (channels * channels,))], outputs, keys)
        self._notices = Notices(self.logger)
        self._reference_is_on = False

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

    def _is_heard(self, port: Any) -> bool:
        return not pmt.is_null(self.message_subscribers(port))
