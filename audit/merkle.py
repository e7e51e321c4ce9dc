"""The hash tree of RFC 9162: it proves that a seal holds one leaf without showing the others."""

import hashlib
from collections.abc import Iterator, Sequence

from .hashing import canonical

Step = list[str]
"""The side on which a sibling stands, `left` or `right`, and its hash."""


def _leaf(value: object) -> bytes:
    return hashlib.sha256(b"\0" + canonical(value)).digest()


def _node(left: bytes, right: bytes) -> bytes:
    return hashlib.sha256(b"\1" + left + right).digest()


def _levels(leaves: Sequence[object]) -> Iterator[list[bytes]]:
    level = [_leaf(leaf) for leaf in leaves] or [hashlib.sha256().digest()]
    yield level
    while len(level) > 1:
        unpaired = level[-1:] if len(level) % 2 else []
        level = [*map(_node, level[::2], level[1::2]), *unpaired]
        yield level


def root(leaves: Sequence[object]) -> str:
    return list(_levels(leaves))[-1][0].hex()


def paths(leaves: Sequence[object], places: Sequence[int]) -> list[list[Step]]:
    levels = list(_levels(leaves))
    return [
        [
            ["right" if sibling % 2 else "left", level[sibling].hex()]
            for height, level in enumerate(levels)
            if (sibling := (place >> height) ^ 1) < len(level)
        ]
        for place in places
    ]


def root_from(leaf: object, path: Sequence[Step]) -> str:
    node = _leaf(leaf)
    for side, text in path:
        sibling = bytes.fromhex(text)
        node = _node(sibling, node) if side == "left" else _node(node, sibling)
    return node.hex()
