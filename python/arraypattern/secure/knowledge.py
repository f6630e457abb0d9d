"""A transmitter's knowledge of its channel: a vector, or a direction on an array."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from .. import fields
from ..arrays.array import Array
from ..arrays.directions import DIRECTION_KEYS, moved_direction, read_direction
from ..arrays.layouts import make_array
from ..errors import InputError
from ..units import Complexes

KNOWLEDGE_KEYS = ("channel", "array", "frequency", *DIRECTION_KEYS)


@dataclass(frozen=True)
class Knowledge:
    """`channel` is None until one is given. `direction` is where the receiver is, if known."""

    count: int
    array: Array | None = None
    channel: Complexes | None = None
    direction: tuple[float, float] | None = None
    follows_direction: bool = False  # the channel is the array's steering vector

    def changed(self, changes: Mapping[str, Any]) -> "Knowledge":
        """After a setter or a message. A direction beside a vector only labels it."""
        array = make_array(changes["array"]) if "array" in changes else self.array
        if array is not None and "frequency" in changes:
            array = array.at_frequency(changes["frequency"])
        if array is not None and len(array) != self.count:
            raise InputError(f"array: has {len(array)} elements, not {self.count}")
        angles = {key: changes[key] for key in DIRECTION_KEYS if key in changes}
        given = changes.get("channel")
        if isinstance(given, Mapping):
            direction = read_direction(fields.mapping(given, "channel", DIRECTION_KEYS), "channel")
        elif "channel" in changes:
            label = read_direction(angles, "channel") if angles else None
            return Knowledge(
                self.count, array, fields.complex_vector(given, "channel", self.count), label
            )
        elif self.direction is not None and self.follows_direction and not angles:
            direction = self.direction
        elif angles:
            direction = read_direction(moved_direction(self.direction or (0, 0), angles), "channel")
        else:
            return replace(self, array=array)
        if array is None:
            raise InputError("a direction needs 'array'; give one, or give the channel as a vector")
        return Knowledge(self.count, array, array.steering(*direction), direction, True)


def read_knowledge(channel: Any, array: Any, channels: object) -> Knowledge:
    """From a block's arguments. With no `channel`, `array` or `channels` gives the size."""
    changes = {"channel": channel, "array": None if array is None else make_array(array)}
    if channels is not None:
        count = fields.integer(channels, "channels", 1, 2**31)
    elif array is not None:
        count = len(changes["array"])
    elif channel is None or isinstance(channel, Mapping):
        raise InputError("channel: a direction needs 'array', and None needs 'array' or 'channels'")
    else:
        count = len(fields.complex_vector(channel, "channel"))
    given = {key: value for key, value in changes.items() if value is not None}
    return Knowledge(fields.stream_channels(count, "channel")).changed(given)
