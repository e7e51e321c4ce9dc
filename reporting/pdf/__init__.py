"""PDF/A-2b from a Typst template under `reporting/`, with Typst's own fonts and no network.

A template starts with `#import "/pdf/letterhead.typ": *` and `#show: letterhead`, and reads `data`.
The data travels as JSON, so nothing in it is ever read as markup.
"""

import json
import re
import unicodedata
from collections.abc import Mapping
from datetime import UTC, datetime
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NotRequired, TypedDict

import typst

ROOT = Path(__file__).parent.parent
_UNUSUAL = re.compile(r"[^\n -~]")


class Heading(TypedDict):
    """What the letterhead and the foot of every page say."""

    sender: list[str]
    """The centre's name, then the lines of its address."""
    title: str
    reference: str
    copy: NotRequired[str]
    """Whom this copy is for."""
    notice: NotRequired[str]
    """Under the title, such as the version that it replaces."""
    footer: NotRequired[str]
    logo: NotRequired[str]
    """A PNG, in base 64."""
    language: NotRequired[str]
    """French unless it is given."""


def render(template: str, data: Mapping[str, Any], heading: Heading, created: datetime) -> bytes:
    """`template` is a path from `reporting/`. The same arguments give the same bytes."""
    inputs = {"data": _json(data), "heading": _json(heading)}
    return _compile(str(ROOT / template), inputs, created)


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False)


def _compile(source: Any, inputs: dict[str, str], created: datetime) -> bytes:
    compiler = typst.Compiler(source, root=str(ROOT), font_paths=_fonts(), sys_inputs=inputs)
    content = compiler.compile(pdf_standards="a-2b", timestamp=int(created.timestamp()))
    assert isinstance(content, bytes)
    return content


def _json(value: object) -> str:
    def printable(item: object) -> object:
        match item:
            case str():
                text = unicodedata.normalize("NFC", "\n".join(item.splitlines()))
                return _UNUSUAL.sub(lambda found: _stand_in(found[0]), text)
            case Mapping():
                return {key: printable(part) for key, part in item.items()}
            case list() | tuple():
                return [printable(part) for part in item]
        return item

    return json.dumps(printable(value))


@lru_cache(maxsize=4096)
def _stand_in(character: str) -> str:
    """PDF/A refuses a character that no font has. Its number is printed, so nothing is lost."""
    category = unicodedata.category(character)
    if character == "\t":
        return " "
    if category == "Cf":
        # Invisible, and some would reverse the text around them.
        return ""
    if category[0] == "C" or not _has_glyph(character):
        return f"[U+{ord(character):04X}]"
    return character


def _has_glyph(character: str) -> bool:
    # The fonts have nothing beyond the symbols, and trying thousands of ideograms would be slow.
    if character > "\u2bff":
        return False
    try:
        _compile(b"a#sys.inputs.text", {"text": character}, datetime.now(UTC))
    except typst.TypstError:
        return False
    return True
