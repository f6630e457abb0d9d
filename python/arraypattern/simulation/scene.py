"""Plane waves arriving at an array."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .. import fields
from ..arrays.layouts import make_array, retuned_array
from ..errors import InputError
from ..units import Complexes, from_db
from .mixing import mix, noise_levels
from .noise import complex_noise, generators

SETTINGS = (
    *("array", "az", "el", "power_db", "tone_frequency", "samp_rate"),
    *("noise_db", "gain_errors_db", "phase_errors_deg"),
)
_SIGNALS = ("tone", "noise", "input")
_TURN = 2**64  # tone phases are integers, so they are exact however the stream is cut


class Scene:
    """x = errors * sum(amplitude * a(az, el) * signal) + noise. See `array_source`."""

    def __init__(self, settings: Mapping[str, Any], signal: Any, seed: object) -> None:
        array = make_array(settings["array"])
        self.channels = fields.stream_channels(len(array), "array")
        count = len(fields.numbers(settings["az"], "az"))
        kinds = signal if fields.is_list(signal) else [signal] * count
        if len(kinds) != count:
            raise InputError(f"signal: expected one kind or a list of {count}, got {len(kinds)}")
        self._kinds = [fields.choice(kind, "signal", _SIGNALS) for kind in kinds]
        self.inputs = self._kinds.count("input")
        self._generators = generators(seed, self.channels + count)
        self._phases = [0] * count
        self._settings: dict[str, Any] = {}
        self.change({**settings, "array": array})

    def change(self, changes: Mapping[str, Any]) -> None:
        """Apply all of `changes`, or none if one is bad."""
        count, given = len(self._kinds), {**self._settings, **changes}
        array = retuned_array(given, self.channels)
        if self._settings and not fields.is_list(given["az"]):
            given["az"] = [given["az"], *self._settings["az"][1:]][:count]

        def read(key: str, size: int, limit: float) -> Any:
            return fields.numbers(given[key], key, size, -limit, limit)

        az, el = read("az", count, 720), read("el", count, 90)
        errors = from_db(read("gain_errors_db", self.channels, 300))
        errors = errors * np.exp(1j * np.radians(read("phase_errors_deg", self.channels, 1e6)))
        mixing = from_db(read("power_db", count, 300))[:, None] * array.steering(az, el) * errors
        noise = noise_levels(given["noise_db"], self.channels)
        rate = fields.positive(given["samp_rate"], "samp_rate")
        if given["tone_frequency"] is None:
            cycles = 0.4 * np.arange(1, count + 1) / (count + 1)
        else:
            cycles = read("tone_frequency", count, rate / 2) / rate
        self._settings = fields.plain({**given, "array": array, "az": az})
        self._mixing, self._noise = mixing.T.astype(np.complex64), noise
        self._steps = [int(cycle * _TURN) % _TURN for cycle in cycles]

    def render(self, inputs: Sequence[Complexes], outputs: Sequence[Complexes]) -> None:
        """Fill the next stretch of each channel."""
        length, streams = len(outputs[0]), iter(inputs)
        signals = [
            next(streams) if kind == "input" else self._signal(source, length)
            for source, kind in enumerate(self._kinds)
        ]
        mix(self._mixing, signals, self._noise, self._generators[: self.channels], outputs)

    def _signal(self, source: int, length: int) -> Complexes:
        if self._kinds[source] == "noise":
            return complex_noise(self._generators[self.channels + source], length)
        start, step = self._phases[source], self._steps[source]
        self._phases[source] = (start + step * length) % _TURN
        phases = np.uint64(start) + np.uint64(step) * np.arange(length, dtype=np.uint64)
        return np.exp(phases * (2j * np.pi / _TURN)).astype(np.complex64)
