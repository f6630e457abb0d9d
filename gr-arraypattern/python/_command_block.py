"""A stream block on an array, whose settings change by setter or by command."""

import threading
from collections.abc import Collection
from typing import Any

from gnuradio import gr

from arraypattern.arrays.layouts import ArrayOrSpec

from ._guard import logged
from ._lifetime import KeptAlive
from ._messages import COMMAND, read_command


class CommandBlock(KeptAlive, gr.sync_block):
    """Hands each change to `_apply` under `_lock`, and logs one that fails.

    `keys` are the settings that `_apply` takes, besides `array` and `frequency`.
    """

    def __init__(self, name: str, inputs: Any, outputs: Any, keys: Collection[str]) -> None:
        gr.sync_block.__init__(self, name, inputs, outputs)
        self._keys = ("array", "frequency", *keys)
        self._lock = threading.Lock()
        self.message_port_register_in(COMMAND)
        self.set_msg_handler(COMMAND, self._on_command)

    def set_array(self, array: ArrayOrSpec) -> None:
        """Change to another array with as many elements."""
        self._change(array=array)

    def set_frequency(self, frequency: float) -> None:
        """Retune an array whose lengths are in metres; in Hz."""
        self._change(frequency=frequency)

    def _apply(self, changes: dict[str, Any]) -> None:
        raise NotImplementedError

    def _on_command(self, message: Any) -> None:
        with logged(self, "command ignored"):
            if changes := read_command(message, self._keys):
                self._change(**changes)

    def _change(self, **changes: Any) -> None:
        with logged(self, f"{', '.join(changes)} ignored"), self._lock:
            self._apply(changes)
