"""Keeping a calibration fresh: when to make one, and when to call it stale."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .. import fields
from ..arrays.layouts import make_array
from ..units import Complexes, wrap_degrees
from .calibrate import COMMON, Calibrator
from .calibration import Calibration, is_retuned
from .finder import FIELDS, Finder

SETTINGS = ("array", "known", "near", "within", "method", "reference", "automatic", "tolerance_deg")


class Upkeep:
    """`held` is the last good calibration, or the last poor one until there is a good one."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self.held: Calibration | None = None
        self.stale: str | None = None  # why
        self.attempt: Calibration | None = None  # from the last covariance, if one was made
        self.frequency: float | None = None
        self._settings: dict[str, Any] = {}
        self._request: Any = None  # the reference to use, or True for the usual way
        self._reference_is_on = False
        self._best_misfit = np.inf
        self.change(settings)

    def change(self, changes: Mapping[str, Any]) -> None:
        """Apply all of `changes`, or none. They may hold `calibrate` and `frequency` too."""
        settings = {**self._settings, **{key: changes[key] for key in SETTINGS if key in changes}}
        for chosen, other in (("known", "reference"), ("reference", "known")):
            if changes.get(chosen) is not None and changes.get(other) is None:
                settings[other] = None
        if settings.get("known") is None and settings.get("reference") is None:
            settings["reference"] = COMMON
        array, frequency = make_array(settings["array"]), self.frequency
        if "frequency" in changes:
            frequency = fields.frequency(changes["frequency"], "frequency")
            array = array.at_frequency(frequency)
        settings["array"] = array
        calibrator = Calibrator(settings)
        tolerance = fields.number(settings["tolerance_deg"], "tolerance_deg", 0.1, 180)
        fields.flag(settings["automatic"], "automatic")
        request = changes.get("calibrate", False)
        if isinstance(request, Mapping) or request == COMMON:
            Calibrator({"array": array, "reference": request})
        elif "calibrate" in changes:
            request = request is None or bool(request)
        self._finder = Finder({"array": array, "sources": None}) if len(array) > 2 else None
        self._settings, self.calibrator, self._tolerance = settings, calibrator, tolerance
        self._request = request or self._request
        if "frequency" in changes and self.held is not None:
            before = self.held.frequency
            if before is None or is_retuned(before, frequency):
                self.stale = self.stale or f"the radio was retuned to {frequency:.9g} Hz"
        self.frequency = frequency

    def switch_reference(self, is_on: bool) -> None:
        """A common reference signal has taken the antennas' place, or has left it."""
        if is_on != self._reference_is_on:
            self._request = COMMON if is_on else None
        self._reference_is_on = is_on

    def ask_for_reference(self) -> None:
        """The next covariances hold a common reference signal, for no stated time."""
        self._request = COMMON

    def observe(self, covariance: Complexes, snapshots: float) -> None:
        """Take the next covariance of the uncorrected channels."""
        self.attempt = None
        if self._request is not None:
            calibrator = self.calibrator
            if self._request is not True:
                calibrator = Calibrator({"array": calibrator.array, "reference": self._request})
            self._adopt(calibrator(covariance, snapshots))
            # A command is one try: later covariances may no longer hold what it promised.
            if not self._reference_is_on or (self.attempt and self.attempt.good):
                self._request = None
        elif self._reference_is_on:
            pass
        elif self._settings["reference"] == COMMON:
            self._watch_fit(covariance, snapshots)
        else:
            self._watch_phases(self.calibrator(covariance, snapshots))

    def _adopt(self, attempt: Calibration) -> None:
        self.attempt = attempt = replace(attempt, frequency=self.frequency or attempt.frequency)
        has_source = attempt.quality["std_deg"] < 180
        if attempt.good or (has_source and not (self.held and self.held.good)):
            self.held, self.stale, self._best_misfit = attempt, None, np.inf

    def _watch_phases(self, attempt: Calibration) -> None:
        """Where the source on the air can calibrate, compare what it gives with what is held."""
        held, self.attempt = self.held, attempt
        if held is None or not held.good or self.stale:
            if self._settings["automatic"]:
                self._adopt(attempt)
        elif attempt.good:
            turns = np.radians(attempt.phase_errors_deg - held.phase_errors_deg)
            common = np.angle(np.exp(1j * turns).sum())
            drifts = wrap_degrees(np.degrees(turns - common))
            drifts -= np.median(drifts)
            noise = np.hypot(attempt.quality["std_deg"], held.quality["std_deg"])
            worst = int(np.abs(drifts).argmax())
            # The change may lie inside this covariance, so only the next one recalibrates.
            if abs(drifts[worst]) > self._tolerance + 3 * noise:
                self.stale = f"channel {worst} has turned by {drifts[worst]:.0f} degrees"

    def _watch_fit(self, covariance: Complexes, snapshots: float) -> None:
        """Otherwise, watch how well the corrected signals fit the array."""
        if self.held is None or self.stale or self._finder is None:
            return
        errors = self.held.errors
        table = self._finder((covariance / np.outer(errors, errors.conj()))[None], snapshots).table
        fit, spread = (table[FIELDS.index(name), 0, 0] for name in ("fit", "az_std"))
        if np.isnan(fit):
            return
        misfit = float(np.degrees(np.arccos(np.sqrt(min(fit, 1)))))
        # Noise blurs the angle along one of the response's 2N dimensions, and the fit along all.
        noise = 100 * spread / self._finder.array._lobe_widths[0] * np.sqrt(2 * len(errors))
        self._best_misfit = min(self._best_misfit, misfit + noise)
        if misfit - 2 * noise > self._best_misfit + self._tolerance:
            self.stale = f"the residual has grown to {misfit:.0f} degrees"
