"""Weights that adapt to a covariance."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import fields
from ..arrays.directions import direction_spec, read_direction
from ..arrays.layouts import ArrayOrSpec, make_array
from ..errors import InputError
from ..patterns.goal import read_points
from ..units import Complexes, Flags, from_db
from .covariance import read_covariance, read_snapshots
from .finder import normalised
from .health import dead_channels

_FLOOR = 1e-6  # of the largest eigenvalue, as the least noise that is believed


def mvdr_weights(
    array: ArrayOrSpec,
    covariance: ArrayLike,
    beam: Mapping[str, Any] | float,
    *,
    points: Sequence[Mapping[str, Any]] | None = None,
    loading_db: float | None = 10,
    snapshots: int | None = None,
) -> Complexes:
    """The weights of least output power with w^H a(beam) = 1: MVDR, or with `points`, LCMV.

    `points` are nulls and exact levels, as in a spec. `loading_db` is added to the diagonal,
    relative to the noise (the smallest eigenvalue); it keeps a slightly missed wanted signal
    from being cancelled. Dead channels get no weight.

    >>> from arraypattern import ula
    >>> mvdr_weights(ula(2), np.eye(2), 0).real
    array([0.5, 0.5])
    """
    adapter = Adapter({"array": array, "beam": beam, "points": points, "loading_db": loading_db})
    return adapter(read_covariance(covariance, len(adapter.array)), read_snapshots(snapshots))[0]


class Adapter:
    """One set of constraints on one array. `settings` are the keywords of `mvdr_weights`."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self.array = array = make_array(settings["array"])
        self.beam = read_direction(direction_spec(settings["beam"], "beam"), "beam")
        points = read_points([] if settings["points"] is None else settings["points"], array)
        directions = np.array([self.beam, *((point.az, point.el) for point in points)])
        self._columns = array.steering(*directions.T).T
        levels = [
            1,
            *(0 if point.level_db is None else from_db(point.level_db) for point in points),
        ]
        # Each level is held at the phase that the plain beam has there, which costs least.
        phases = np.angle(self._columns.conj().T @ self._columns[:, 0])
        self._responses = np.array(levels) * np.exp(1j * phases)
        loading = settings["loading_db"]
        self._loading = (
            0.0 if loading is None else from_db(fields.level(loading, "loading_db")) ** 2
        )
        self._solve(np.eye(len(array), dtype=complex), np.zeros(len(array), dtype=bool))

    def __call__(self, covariance: Complexes, snapshots: float) -> tuple[Complexes, Flags]:
        """The weights and the dead channels. Silent or non-finite input counts as white noise."""
        matrices, _ = normalised(covariance[None])
        dead = dead_channels(self.array, matrices, snapshots)[0]
        return self._solve(matrices[0], dead), dead

    def _solve(self, covariance: Complexes, dead: Flags) -> Complexes:
        values, vectors = np.linalg.eigh(covariance[~dead][:, ~dead])
        values = np.maximum(values, _FLOOR * values[-1])
        whiten = vectors / np.sqrt(values + self._loading * values[0])
        constraints = self._columns[~dead].conj().T @ whiten
        weights = np.zeros(len(dead), dtype=complex)
        weights[~dead] = whiten @ np.linalg.lstsq(constraints, self._responses, rcond=1e-10)[0]
        if np.abs(self._columns.conj().T @ weights - self._responses).max() > 1e-4:
            raise InputError(
                "the beam and points cannot all hold: they are too many for the live elements, "
                "two of them coincide, or no element responds there"
            )
        return weights
