"""Channels from a transmitting array to receiving antennas. A receiver gets sum(c_n x_n)."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .. import fields
from ..arrays.array import Array
from ..arrays.layouts import ArrayOrSpec, make_array, retuned_array
from ..patterns.coverage import read_coverage
from ..units import Complexes, from_db
from .mixing import mix, noise_levels
from .noise import complex_noise, generators

LINK_SETTINGS = ("array", "az", "el", "paths", "noise_db", "estimation_error_db")


def multipath_channel(array: ArrayOrSpec, paths: int = 5, *, seed: int | None = None) -> Complexes:
    """A random channel: sum(alpha_l a(psi_l)) / sqrt(paths), after Zhang 2019, (7-3).

    Each alpha is complex Gaussian of unit power, and each direction is uniform in angle over
    the array's default coverage.

    >>> from arraypattern import ula
    >>> multipath_channel(ula(20), seed=0).shape
    (20,)
    """
    settings = {"paths": fields.integer(paths, "paths", 1, 1000)}
    return draw_channels(make_array(array), settings, 1, generators(seed, 1)[0])[0]


def draw_channels(
    array: Array, settings: Mapping[str, Any], antennas: int, generator: np.random.Generator
) -> Complexes:
    """A row for each antenna: its own `paths` paths, or with none, line of sight at az and el."""
    paths = fields.integer(settings.get("paths", 0), "paths", 0, 1000)
    if paths == 0:
        az = fields.numbers(settings.get("az", 0), "az", antennas, -720, 720)
        return array.steering(az, fields.numbers(settings.get("el", 0), "el", antennas, -90, 90))
    coverage, rows = read_coverage(None, array), []
    for _ in range(antennas):  # in turn, so that adding an antenna leaves the others alone
        steering = array.steering(*coverage.directions(*generator.random((2, paths))))
        rows.append(complex_noise(generator, paths) @ steering / np.sqrt(paths))
    return np.array(rows)


def estimate(channel: Complexes, error_db: object, generator: np.random.Generator) -> Complexes:
    """The channel plus Gaussian error, `error_db` relative to its mean power; None is exact."""
    if error_db is None:
        return channel
    size = from_db(fields.level(error_db, "estimation_error_db")) * np.linalg.norm(channel)
    return channel + size / np.sqrt(len(channel)) * complex_noise(generator, len(channel))


class Link:
    """The air between an array and one receiver. See `array_channel`."""

    def __init__(self, settings: Mapping[str, Any], antennas: object, seed: object) -> None:
        array = make_array(settings["array"])
        self.inputs = fields.stream_channels(len(array), "array")
        if antennas is None:
            antennas = len(fields.numbers(settings["az"], "az"))
        self.antennas = fields.integer(antennas, "antennas", 1, 256)
        self._entropy = np.random.SeedSequence(fields.seed(seed)).generate_state(1, np.uint64)[0]
        self._noise_generators = generators(self._entropy, 2 + self.antennas)[2:]
        self._settings: dict[str, Any] = {}
        self.change({**settings, "array": array})

    def change(self, changes: Mapping[str, Any]) -> None:
        """Apply all of `changes`, or none if one is bad. The random paths stay as they are."""
        given = {**self._settings, **changes}
        array = given["array"] = retuned_array(given, self.inputs)
        for_paths, for_error = generators(self._entropy, 2)
        matrix = draw_channels(array, given, self.antennas, for_paths)
        sounded = estimate(matrix[0], given["estimation_error_db"], for_error)
        self._noise = noise_levels(given["noise_db"], self.antennas)
        self._settings, self.matrix, self.sounded = fields.plain(given), matrix, sounded

    @property
    def direction(self) -> dict[str, float]:
        """The first antenna's az and el, in line of sight; otherwise nothing."""
        if fields.number(self._settings["paths"], "paths"):
            return {}
        return {key: float(fields.numbers(self._settings[key], key)[0]) for key in ("az", "el")}

    def render(self, inputs: Sequence[Complexes], outputs: Sequence[Complexes]) -> None:
        """Fill the next stretch of each antenna."""
        mix(self.matrix.astype(np.complex64), inputs, self._noise, self._noise_generators, outputs)
