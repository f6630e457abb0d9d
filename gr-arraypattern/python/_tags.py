"""Passing stream tags through a Python block with many inputs."""

from typing import Any

import pmt


def pass_tags_once(block: Any, inputs: int, outputs: int, count: int) -> None:
    """Copy tags to every output, leaving out those that an earlier input has too."""
    seen: set[tuple[int, Any, Any]] = set()
    for port in range(inputs):
        tags = block.get_tags_in_window(port, 0, count)
        names = [(t.offset, str(t.key), pmt.serialize_str(t.value)) for t in tags]
        for tag, name in zip(tags, names, strict=True):
            for output in range(outputs * (name not in seen)):
                block.add_item_tag(output, tag)
        seen.update(names)
