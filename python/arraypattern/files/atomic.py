"""Writing a file so that a reader sees the old one or the new one, never a part."""

import os
import secrets
from pathlib import Path

from ..errors import InputError
from .text import PathLike


def write_atomically(path: PathLike, content: bytes | str) -> None:
    """Replace `path` by `content`; on any failure the old file stays."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # a pipe or /dev/null must not be renamed over
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}); check the path") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".arraypattern-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
