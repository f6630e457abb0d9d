"""The block that tries to decode what was not meant for it."""

from typing import Any

import numpy as np
from gnuradio import gr

from arraypattern.secure.constellations import Constellation
from arraypattern.secure.eavesdroppers import Eavesdropper

from ._guard import logged
from ._lifetime import KeptAlive
from ._tags import pass_tags_once


class eavesdropper(KeptAlive, gr.basic_block):
    """A stream from each antenna in, at one sample a symbol; estimates of the symbols out.

    Parameters
    ----------
    constellation : a stock constellation object, its points, or a name such as "qpsk".
    mode : "untrained" takes one antenna as it is. "trained" fits a combiner to known symbols,
        which come on one more input after the antennas. "blind" needs none, but may settle on
        a rotation of the constellation.
    training : the symbols that it learns from. Output starts once it has the first of them all.
    period : learn again after this many symbols; None for never.
    """

    def __init__(
        self,
        constellation: Any,
        mode: str = "trained",
        antennas: int = 1,
        *,
        training: int = 256,
        period: int | None = None,
    ) -> None:
        listener = Eavesdropper(mode, antennas, Constellation(constellation), training, period)
        inputs = [np.complex64] * (listener.antennas + (listener.mode == "trained"))
        gr.basic_block.__init__(self, "eavesdropper", inputs, [np.complex64])
        self._listener = listener
        self.set_tag_propagation_policy(gr.TPP_DONT)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        """Called by the scheduler."""
        return [self._listener.needs] * ninputs

    def general_work(self, input_items: list[np.ndarray], output_items: list[np.ndarray]) -> int:
        """Called by the scheduler."""
        with logged(self, "stopped"):
            listener, available = self._listener, min(map(len, input_items))
            count = min(available, len(output_items[0]))
            rows = np.array([stream[: max(count, listener.needs)] for stream in input_items])
            received = rows[: listener.antennas]
            known = rows[-1] if listener.mode == "trained" else None
            listener.prime(received, known)
            output_items[0][:count] = listener.listen(received[:, :count], known)
            pass_tags_once(self, listener.antennas, 1, count)
            self.consume_each(count)
            return count
        return -1
