"""Receivers that do not know their channel. Each combines its antennas linearly."""

import numpy as np

from .. import fields
from ..errors import InputError
from ..units import Complexes
from .constellations import Constellation

MODES = ("untrained", "trained", "blind")
MAX_TRAINING = 4096  # a block must hold this many in its input buffers

_BLIND_STARTS = 24
_BLIND_ROUNDS = 12


class Eavesdropper:
    """Learns a combiner from the first `training` symbols of every `period` (None: once).

    untrained: one antenna, as it is; only its power is scaled to the constellation's.
    trained: least squares on known symbols.
    blind: constant modulus, then decisions, from several starts. It cannot know which of the
    constellation's rotations it has found.
    """

    def __init__(
        self,
        mode: str,
        antennas: int,
        constellation: Constellation,
        training: int,
        period: int | None,
    ) -> None:
        self.mode = fields.choice(mode, "mode", MODES)
        self.antennas = fields.integer(antennas, "antennas", 1, 255)
        if self.mode == "untrained" and self.antennas > 1:
            raise InputError("antennas: an untrained eavesdropper cannot combine them; use 1")
        self.training = fields.integer(training, "training", self.antennas, MAX_TRAINING)
        self._period = (
            None if period is None else fields.integer(period, "period", self.training, 2**62)
        )
        self._constellation = constellation
        self._combiner: Complexes | None = None
        self._position = 0
        self._window = np.zeros((self.antennas + 1, self.training), dtype=complex)

    @property
    def needs(self) -> int:
        """The fewest symbols that `listen` takes: at first, a whole training window."""
        return self.training if self._combiner is None else 1

    def prime(self, received: Complexes, known: Complexes | None) -> None:
        """Learn from the first window ahead of time, so that it too can be decoded."""
        if self._combiner is None:
            self._keep(received[:, : self.training], known, 0)
            self._learn()

    def listen(self, received: Complexes, known: Complexes | None) -> Complexes:
        """Estimates of the symbols, from `received` of the shape (antennas, time).

        A later window takes effect at its end. Only "trained" reads `known`, and only there.
        """
        self.prime(received, known)
        estimates, done = np.empty(received.shape[1], dtype=complex), 0
        while done < len(estimates):
            phase = self._position % self._period if self._period else self._position
            learning = phase < self.training
            until = self.training if learning else self._period or np.inf
            part = slice(done, int(min(done + until - phase, len(estimates))))
            assert self._combiner is not None
            with np.errstate(all="ignore"):
                estimates[part] = np.sum(self._combiner[:, None] * received[:, part], axis=0)
            self._position += part.stop - done
            if learning and self._position > self.training:
                self._keep(received[:, part], None if known is None else known[part], phase)
                if phase + part.stop - done == self.training:
                    self._learn()
            done = part.stop
        return estimates

    def _keep(self, received: Complexes, known: Complexes | None, at: int) -> None:
        size = received.shape[1]
        self._window[:-1, at : at + size] = received
        self._window[-1, at : at + size] = 1 if known is None else known[:size]

    def _learn(self) -> None:
        window = self._window[:, np.isfinite(self._window).all(axis=0)]
        window = window[:, window[:-1].any(axis=0) & (window[-1] != 0)]
        received, known = window[:-1], window[-1]
        if known.size == 0:  # silence teaches nothing
            if self._combiner is None:
                self._combiner = np.eye(self.antennas, dtype=complex)[0]
        elif self.mode == "untrained":
            self._combiner = np.array([self._constellation.rms / _rms(received[0]) + 0j])
        elif self.mode == "trained":
            self._combiner = _fit(known[None], received, np.linalg.pinv(received, 1e-6))[0]
        else:
            self._combiner = _blind(received, self._constellation, self._combiner)


def _rms(samples: Complexes) -> np.ndarray:
    return np.sqrt(np.mean(np.abs(samples) ** 2, axis=-1)) + 1e-300


def _fit(wanted: Complexes, received: Complexes, inverse: Complexes) -> Complexes:
    """A least-squares combiner for each row of `wanted`, scaled so as not to shrink QAM."""
    combiners = wanted @ inverse
    kept = np.mean((combiners @ received * wanted.conj()).real, axis=1) / _rms(wanted) ** 2
    return combiners / np.maximum(kept, 1e-6)[:, None]


def _blind(
    received: Complexes, constellation: Constellation, before: Complexes | None
) -> Complexes:
    """The combiner whose output lies nearest the constellation.

    Constant modulus alone would as gladly find a single element's signal, which has it too.
    """
    inverse, order = np.linalg.pinv(received, 1e-6), constellation.symmetry()
    strongest = np.linalg.svd(received, full_matrices=False)[2][:4]
    # Single snapshots make varied, repeatable starts: each is matched to one set of weights.
    picks = np.linspace(0, received.shape[1] - 1, _BLIND_STARTS).astype(int)
    starts = np.vstack([strongest, received[:, picks].conj().T @ received])
    outputs = starts
    for _ in range(_BLIND_ROUNDS):
        outputs = np.exp(1j * np.angle(outputs)) @ inverse @ received
    outputs = np.vstack([starts, outputs])
    outputs *= constellation.rms / _rms(outputs)[:, None]
    moment = np.mean(outputs**order, axis=1) * np.mean(constellation.points**order).conj()
    outputs *= np.exp(-1j * np.angle(moment) / order)[:, None]
    for _ in range(_BLIND_ROUNDS):
        combiners = constellation.points[constellation.decide(outputs)] @ inverse
        combiners *= constellation.rms / _rms(combiners @ received)[:, None]
        outputs = combiners @ received
    best = _rms(outputs - constellation.points[constellation.decide(outputs)]).argmin()
    if before is None:
        return combiners[best]
    drift = np.angle(np.vdot(before @ received, outputs[best]))  # keep the rotation it had
    return combiners[best] * np.exp(-2j * np.pi * np.rint(drift * order / (2 * np.pi)) / order)
