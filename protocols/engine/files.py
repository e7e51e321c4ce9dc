"""Read a rulebook from its folder of YAML files."""

from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import TypeAdapter, ValidationError

import fixtures

from .errors import RulebookError
from .rulebook import Rulebook
from .schema import Card, Fact, Frame, Protocol

T = TypeVar("T")
Place = tuple[str | int, ...]

SHIPPED = Path(fixtures.__file__).parent / "rulebooks"
MAX_BYTES = 1_000_000
MAX_DEPTH = 30
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_PROTOCOL = TypeAdapter(Protocol)
_FACTS = TypeAdapter(tuple[Fact, ...])


def shipped_keys() -> list[str]:
    return sorted(path.parent.name for path in SHIPPED.glob("*/rulebook.yaml"))


@cache
def shipped(key: str) -> Rulebook:
    if key not in shipped_keys():
        raise RulebookError(f"unknown rulebook {key[:40]!r}; use {', '.join(shipped_keys())}")
    return load(SHIPPED / key)


def load(folder: Path) -> Rulebook:
    protocols = [read_protocol(path) for path in sorted(folder.glob("protocols/*.yaml"))]
    return Rulebook(read_frame(folder), protocols)


def read_protocol(path: Path) -> Protocol:
    return _read(path, _PROTOCOL)


def read_frame(folder: Path) -> Frame:
    frame = _read(folder / "rulebook.yaml", TypeAdapter(Frame))
    facts = [fact for path in sorted(folder.glob("facts/*.yaml")) for fact in _read(path, _FACTS)]
    cards = [_read(path, TypeAdapter(Card)) for path in sorted(folder.glob("cards/*.yaml"))]
    shared = {"facts": (*frame.facts, *facts), "cards": (*frame.cards, *cards)}
    return frame.model_copy(update=shared)


def _read(path: Path, shape: TypeAdapter[T]) -> T:
    lines: dict[Place, int] = {}
    try:
        if path.stat().st_size > MAX_BYTES:
            raise RulebookError(f"{path.name}: larger than {MAX_BYTES} bytes")
        events = yaml.parse(path.read_bytes(), _LOADER)
        first = next((event for event in events if isinstance(event, yaml.NodeEvent)), None)
        if first is None:
            raise RulebookError(f"{path.name}: the file is empty")
        data = _build(first, events, (), lines)
        for event in events:
            if isinstance(event, yaml.NodeEvent):
                raise _fault(event, "a file holds one document")
        return shape.validate_python(data)
    except OSError as error:
        raise RulebookError(f"{path.name}: {error.strerror}") from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise RulebookError(f"{path.name}, line {line}: {error.problem}") from None
    except yaml.YAMLError:
        raise RulebookError(f"{path.name}: not text in UTF-8; save it as UTF-8") from None
    except ValidationError as error:
        fault = error.errors()[0]
        place = fault["loc"]
        line = next(lines[place[:n]] for n in range(len(place), -1, -1) if place[:n] in lines)
        field = ".".join(map(str, place))
        raise RulebookError(f"{path.name}, line {line}: {field}: {fault['msg']}") from None


def _build(event: Any, events: Any, place: Place, lines: dict[Place, int]) -> object:
    """Keep every scalar as text, so that neither `no` nor `011` is misread. The schema types it."""
    lines[place] = event.start_mark.line + 1
    if len(place) > MAX_DEPTH:
        raise _fault(event, f"nested more than {MAX_DEPTH} deep")
    if isinstance(event, yaml.ScalarEvent):
        return event.value
    if isinstance(event, yaml.SequenceStartEvent):
        items: list[object] = []
        while not isinstance(item := next(events), yaml.SequenceEndEvent):
            items.append(_build(item, events, (*place, len(items)), lines))
        return items
    if isinstance(event, yaml.MappingStartEvent):
        entries: dict[str, object] = {}
        while not isinstance(key := next(events), yaml.MappingEndEvent):
            if not isinstance(key, yaml.ScalarEvent):
                raise _fault(key, "a key must be plain text")
            if key.value in entries:
                raise _fault(key, f"`{key.value}` is given twice")
            entries[key.value] = _build(next(events), events, (*place, key.value), lines)
        return entries
    raise _fault(event, "aliases are not allowed: write the value out")


def _fault(event: Any, problem: str) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=event.start_mark)
