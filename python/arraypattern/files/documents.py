"""YAML and JSON documents: specs written by people, and versioned files written by us."""

import json
import re
from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from .atomic import write_atomically
from .text import PathLike, read_text


def read_document(path: PathLike) -> dict[str, Any]:
    """The top-level mapping of a YAML or JSON file."""
    text = read_text(path)
    try:
        try:
            document = json.loads(text, object_pairs_hook=_without_repeats)
        except json.JSONDecodeError:
            document = _parse_yaml(text)
    except RecursionError:
        raise InputError(f"{path}: is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: expected YAML or JSON with keys, such as 'array:'")
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise InputError(f"the key '{key}' is given twice; keep one")
        result[key] = value
    return result


def _parse_yaml(text: str) -> Any:
    import yaml

    class Loader(yaml.SafeLoader):
        """Refuses repeated keys, and reads 045 as 45 where YAML 1.1 reads octal."""

        def construct_mapping(self, node: Any, deep: bool = False) -> Any:
            _without_repeats([(key.value, None) for key, _ in node.value if key.id == "scalar"])
            return super().construct_mapping(node, deep)

        def construct_decimal(self, node: Any) -> Any:
            return int(node.value) if re.fullmatch(r"[-+]?\d+", node.value) else node.value

    Loader.add_constructor("tag:yaml.org,2002:int", Loader.construct_decimal)
    try:
        return yaml.load(text, Loader)
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        raise InputError(f"{line}{error.problem}; check the brackets and indentation") from None
    except yaml.YAMLError as error:
        raise InputError(str(error).splitlines()[0]) from None


def versioned_text(kind: str, version: int, content: Mapping[str, Any]) -> str:
    """JSON that starts with its `format` and `version`, with lists of numbers on one line."""
    document = {"format": f"arraypattern-{kind}", "version": version, **content}
    text = json.dumps(document, indent=2, allow_nan=False)
    # A raw line break cannot be inside a JSON string, so this never touches a user's text.
    return re.sub(r"\[\n([-+\d.e,\s]+)\]", lambda m: f"[{' '.join(m[1].split())}]", text) + "\n"


def write_versioned(path: PathLike, kind: str, version: int, content: Mapping[str, Any]) -> None:
    """Write one of the project's own files."""
    write_atomically(path, versioned_text(kind, version, content))


def read_versioned(path: PathLike, kind: str, newest: int) -> dict[str, Any]:
    """Read one of the project's own files, of any version up to `newest`."""
    document = read_document(path)
    if document.get("format") != f"arraypattern-{kind}":
        raise InputError(f"{path}: is not a {kind} file; its 'format' is not arraypattern-{kind}")
    if document.get("version") not in range(1, newest + 1):
        raise InputError(
            f"{path}: has version {document.get('version')}, and this release reads up to "
            f"{newest}; upgrade gr-arraypattern"
        )
    return document
