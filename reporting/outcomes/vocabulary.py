"""The codes and words by which outcomes are read. They are data: fixtures/outcomes.yaml."""

import re
from functools import cache
from importlib.resources import files
from typing import Any

import yaml

from protocols.engine.sentences import words


@cache
def lists() -> dict[str, Any]:
    return dict(yaml.safe_load((files("fixtures") / "outcomes.yaml").read_bytes()))


def plain(text: str) -> str:
    return " ".join(words(text))


def fits(pattern: str, text: str) -> bool:
    """Whether a pattern of the file is found in a text, as whole words."""
    # YAML leaves a space where it folds a long pattern.
    return bool(re.search(rf"\b(?:{pattern.replace(' |', '|')})\b", plain(text)))


def names_an_arrest(diagnosis: str, code: str) -> bool:
    arrest, denials = lists()["arrest_words"], lists()["denials"]
    is_said = fits(arrest, diagnosis) and not fits(f"({denials}) ({arrest})", diagnosis)
    return is_said or code.startswith(tuple(lists()["arrest_codes"]))
