"""The number that patients are told to call. A rulebook writes it `{emergency_number}`."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, reduce
from pathlib import Path

import yaml
from django.utils.translation import pgettext

import fixtures

from .models import Centre

PLACEHOLDER = "{emergency_number}"
_centre: ContextVar[Centre | None] = ContextVar("centre", default=None)


@cache
def _defaults() -> dict[str, list[str]]:
    path = Path(fixtures.__file__).parent / "emergency_numbers.yaml"
    return dict(yaml.safe_load(path.read_bytes()))


def usual_numbers(phone_region: str) -> list[str]:
    return _defaults().get(phone_region, _defaults()["elsewhere"])


def number_of(centre: Centre) -> str:
    """Worded for a sentence in the active language, such as `15 ou le 112`."""
    own = [number for number in re.split(" *, *", centre.emergency_number) if number]
    numbers = own or usual_numbers(centre.phone_region)
    either = pgettext("two phone numbers, after “call”", "%(one)s or %(other)s")
    return reduce(lambda one, other: either % {"one": one, "other": other}, numbers)


def activate(centre: Centre) -> None:
    """Until the end of the enclosing `of_centre`."""
    _centre.set(centre)


@contextmanager
def of_centre(centre: Centre | None) -> Iterator[None]:
    """In this block, rulebook texts name this centre's number."""
    token = _centre.set(centre)
    try:
        yield
    finally:
        _centre.reset(token)


def filled_in(text: str) -> str:
    centre = _centre.get() if PLACEHOLDER in text else None
    return text.replace(PLACEHOLDER, number_of(centre)) if centre else text
