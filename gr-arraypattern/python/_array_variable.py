"""Support for GRC's Array variable."""

from collections.abc import Mapping
from typing import Any

from gnuradio import gr

from arraypattern import Array, InputError, make_array


def array_or(last_good: Array, spec: Mapping[str, Any]) -> Array:
    """The array of `spec`, or else `last_good`: an exception in a slider would end the program.

    Generated flowgraphs call this, so its name and arguments must not change.
    """
    try:
        return make_array(spec)
    except InputError as error:
        gr.logger("array").error(f"change ignored: {error}")
        return last_good
