"""A whole spec: read from a file, and checked before any solving starts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import fields
from ..arrays.layouts import make_array
from ..arrays.tapers import taper_amplitudes
from ..errors import InputError, warn
from ..files.documents import read_document
from ..files.text import PathLike
from ..patterns.goal import Goal, read_goal
from ..units import Complexes
from .a2rc import a2rc
from .auto import auto
from .loop import Outcome

METHODS: dict[str, Callable[[Goal, Complexes], Outcome]] = {"auto": auto, "a2rc": a2rc}
GOAL_KEYS = ("beam", "mask", "points", "coverage")
KEYS = ("array", *GOAL_KEYS, "method", "taper")


@dataclass(frozen=True)
class Problem:
    """A spec that is ready to be solved."""

    goal: Goal
    method: str
    start: Complexes
    spec: dict[str, Any]  # in plain values, naming no file


def load_spec(path: PathLike) -> dict[str, Any]:
    """A YAML or JSON spec as keywords for `synthesize`. A design file gives its own spec.

    A file that the spec names is looked for beside the spec.
    """
    spec = read_document(path)
    if spec.get("format") == "arraypattern-design" and isinstance(spec.get("spec"), dict):
        spec = spec["spec"]
    else:
        for key in _empty_keys(spec, depth=4):
            warn(f"{path}: '{key}' has no value, so it counts as left out")
    array = spec.get("array")
    if isinstance(array, dict) and isinstance(array.get("file"), str) and array["file"]:
        array["file"] = str(Path(path).parent / array["file"])
    return spec


def _empty_keys(value: object, depth: int) -> set[str]:
    """A forgotten level would otherwise drop a mask in silence, and the goal be called met."""
    if depth == 0 or not isinstance(value, dict | list):
        return set()
    if isinstance(value, list):
        return {key for item in value[:1024] for key in _empty_keys(item, depth - 1)}
    inner = {key for item in value.values() for key in _empty_keys(item, depth - 1)}
    return inner | {str(key) for key, item in value.items() if item is None}


def read_problem(spec: Mapping[str, Any]) -> Problem:
    """Check every key."""
    given = fields.mapping(spec, "spec", KEYS, required=("array", "beam"))
    array = make_array(given["array"])
    goal = read_goal(array, *(given.get(key) for key in GOAL_KEYS))
    method = fields.choice(given.get("method", "auto"), "method", METHODS)
    start = taper_amplitudes(array, given.get("taper")) * goal.beam_steering
    if abs(start @ goal.beam_steering.conj()) == 0:
        raise InputError("taper: leaves no response at the beam; choose another")
    has_limits = goal.limits or goal.points or goal.sidelobe_db is not None
    if method == "auto" and has_limits:
        if abs(start - goal.beam_steering).any():
            warn("taper: is ignored, as 'auto' finds the best weights for the mask and points")
        start = goal.beam_steering
    plain = {"array": array.to_spec(), **goal.spec, "method": method}
    if "taper" in given:
        plain["taper"] = fields.plain(given["taper"])
    return Problem(goal, method, start, plain)
