"""Text in whichever encoding an editor or a spreadsheet saved it."""

import codecs
import os
from pathlib import Path

from ..errors import InputError

PathLike = str | os.PathLike[str]

_MAX_BYTES = 256 * 2**20


def read_text(path: PathLike) -> str:
    """Decode UTF-8, UTF-16 with a byte-order mark, or Windows-1252."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read ({reason}); check the path") from None
    if len(data) > _MAX_BYTES:
        raise InputError(f"{path}: is larger than {_MAX_BYTES >> 20} MiB; check the path")
    marked = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ["utf-16"] if marked else ["utf-8-sig", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text
    raise InputError(f"{path}: is not a text file; save it as UTF-8")
