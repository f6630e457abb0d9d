"""What the simulated source and channel share: a model that renders, and commands to it."""

import threading
from collections.abc import Collection
from typing import Any

import numpy as np
from gnuradio import gr
from numpy.typing import ArrayLike

from arraypattern.arrays.layouts import ArrayOrSpec

from ._guard import logged
from ._lifetime import KeptAlive
from ._messages import COMMAND, read_command
from ._tags import pass_tags_once


class SimulatedBlock(KeptAlive, gr.sync_block):
    """`model` has `change(changes)` and `render(inputs, outputs)`; `keys` are its settings."""

    def __init__(
        self, name: str, model: Any, keys: Collection[str], ports: tuple[int, int]
    ) -> None:
        gr.sync_block.__init__(self, name, *([np.complex64] * count for count in ports))
        self._model, self._keys = model, (*keys, "frequency")
        self._lock = threading.Lock()
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.message_port_register_in(COMMAND)
        self.set_msg_handler(COMMAND, self._on_command)

    def set_array(self, array: ArrayOrSpec) -> None:
        """Change to another array with as many elements."""
        self._change(array=array)

    def set_frequency(self, frequency: float) -> None:
        """Retune an array whose lengths are in metres; in Hz."""
        self._change(frequency=frequency)

    def set_az(self, az: ArrayLike) -> None:
        """Change the azimuths."""
        self._change(az=az)

    def set_el(self, el: ArrayLike) -> None:
        """Change the elevations."""
        self._change(el=el)

    def set_noise_db(self, noise_db: ArrayLike | None) -> None:
        """Change the noise power."""
        self._change(noise_db=noise_db)

    def work(self, input_items: list[np.ndarray], output_items: list[np.ndarray]) -> int:
        """Called by the scheduler."""
        with logged(self, "stopped"), self._lock:
            self._model.render(input_items, output_items)
            count = len(output_items[0])
            pass_tags_once(self, len(input_items), len(output_items), count)
            return count
        return -1

    def _on_command(self, message: Any) -> None:
        with logged(self, "command ignored"):
            if changes := read_command(message, self._keys):
                self._change(**changes)

    def _change(self, **changes: Any) -> None:
        with logged(self, f"{', '.join(changes)} ignored"), self._lock:
            self._model.change(changes)
            self._changed()

    def _changed(self) -> None:
        """Called under the lock after each change."""
