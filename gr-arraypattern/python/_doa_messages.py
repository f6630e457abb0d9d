"""The `doa` message."""

from typing import Any

import numpy as np
import pmt

from arraypattern import DoaResult, InputError, fields

from ._messages import read_command, to_dictionary

BEARING = pmt.intern("bearing")

_DETAILS = ("az", "el", "spectrum_db", "eigenvalues_db", "channel_power_db", "channel_phase_deg")


def doa_message(sources: list[dict[str, Any]], dead_channels: list[int]) -> Any:
    """With no source it has no `az`, and so steers nothing."""
    strongest: dict[str, Any] = {
        key: sources[0][key] for key in ("az", "el", "bearing") if sources and key in sources[0]
    }
    return to_dictionary({**strongest, "sources": sources, "dead_channels": dead_channels})


def with_details(message: Any, result: DoaResult) -> Any:
    """Add what a sink draws."""
    details = {key: np.asarray(getattr(result, key), dtype=np.float32).ravel() for key in _DETAILS}
    return pmt.dict_add(
        message, pmt.intern("details"), pmt.to_pmt({**details, "warnings": result.warnings})
    )


def read_doa(message: Any) -> tuple[list[dict[str, Any]], DoaResult | None]:
    """The sources, and the whole result if the message has its details."""
    given = read_command(message, ("sources", "dead_channels", "details"))
    if "sources" not in given:
        raise InputError("expected a doa message, with 'sources'")
    sources = [
        {key: fields.number(value, key) for key, value in source.items() if key != "aliases"}
        for source in fields.items(given["sources"], "sources")
    ]
    sources = [{"el": 0.0, **source} for source in sources if "az" in source]
    if given.get("details") is None:
        return sources, None
    arrays = {key: np.asarray(given["details"][key], dtype=float) for key in _DETAILS}
    arrays["spectrum_db"] = arrays["spectrum_db"].reshape(len(arrays["el"]), len(arrays["az"]))
    warnings = list(map(str, given["details"]["warnings"]))
    return sources, DoaResult(sources, given.get("dead_channels") or [], warnings, **arrays)
