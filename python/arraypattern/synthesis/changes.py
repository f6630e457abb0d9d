"""Changing part of a spec, as a setter or a command does."""

from collections.abc import Mapping
from typing import Any

from .. import fields
from ..arrays.directions import unit_vectors, uses_uv
from ..arrays.layouts import make_array
from .spec import KEYS, Problem

_MASK_KEYS = ("sidelobe_db", "mainlobe", "regions")
CHANGE_KEYS = (*KEYS, *_MASK_KEYS, "az", "el", "u", "v", "frequency")


def changed_spec(problem: Problem, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The problem's spec with `changes`, which may also name a part of the beam or the mask."""
    spec = {**problem.spec, "array": problem.goal.array}
    spec |= {key: value for key, value in changes.items() if key in KEYS}
    if "frequency" in changes:
        spec["array"] = make_array(spec["array"]).at_frequency(changes["frequency"])
    if parts := {key: changes[key] for key in _MASK_KEYS if key in changes}:
        spec["mask"] = {**(spec.get("mask") or {}), **parts}
    if angles := {key: changes[key] for key in ("az", "el", "u", "v") if key in changes}:
        az, el = problem.goal.beam
        _, u, v = unit_vectors(az, el)
        beam = {"u": u, "v": v} if uses_uv(angles, "beam") else {"az": az, "el": el}
        spec["beam"] = beam | {key: fields.number(angle, key) for key, angle in angles.items()}
    return spec
