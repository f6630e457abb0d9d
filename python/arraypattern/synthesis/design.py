"""A design: weights, the spec that they answer, and the report on them."""

from dataclasses import dataclass, field
from typing import Any

from .. import fields
from ..arrays.array import Array
from ..arrays.layouts import make_array
from ..errors import InputError
from ..files.documents import read_versioned, write_versioned
from ..files.text import PathLike
from ..patterns.report import Report, summary
from ..units import Complexes

_VERSION = 1


@dataclass(frozen=True, eq=False)
class Design:
    """What `synthesize` returns. `print(design)` gives a summary.

    Attributes
    ----------
    array : the array that it is for.
    weights : one for each element, read-only; y = w^H x.
    report : the verdict and the figures, as plain values.
    spec : keywords for `synthesize` that name no file.
    """

    array: Array
    weights: Complexes
    report: Report = field(repr=False)
    spec: dict[str, Any] = field(repr=False)

    def __post_init__(self) -> None:
        self.weights.flags.writeable = False

    def __str__(self) -> str:
        return summary(self.report)

    @property
    def met(self) -> bool:
        """Whether the mask and the points are met within 0.1 dB everywhere."""
        return bool(self.report["met"])

    def save(self, path: PathLike) -> None:
        """Write a design file, which `load_design` reads."""
        write_versioned(path, "design", _VERSION, to_document(self))


def load_design(path: PathLike) -> Design:
    """Read a design file. The files that its spec once named are not needed."""
    document = read_versioned(path, "design", _VERSION)
    try:
        return from_document(document)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def to_document(design: Design) -> dict[str, Any]:
    """A design as plain values."""
    pairs = [[weight.real, weight.imag] for weight in design.weights.tolist()]
    return {"spec": design.spec, "weights": pairs, "report": design.report}


def from_document(document: dict[str, Any]) -> Design:
    """The inverse of `to_document`."""
    spec, report = document.get("spec"), document.get("report")
    if not isinstance(spec, dict) or not {"array", "beam"} <= spec.keys():
        raise InputError("'spec' needs 'array' and 'beam'; make the design again")
    if not isinstance(report, dict):
        raise InputError("'report' is missing; make the design again")
    fields.flag(report.get("met"), "report.met")
    for key in ("worst_excess_db", "white_noise_gain_db"):
        fields.number(report.get(key), f"report.{key}")
    array = make_array(spec["array"])
    weights = fields.complex_vector(document.get("weights"), "weights", len(array))
    return Design(array, weights, report, spec)
