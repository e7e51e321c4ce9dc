"""The history rows that events name."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.apps import apps

from .history import Tracked
from .models import Event


def tracked_models() -> dict[str, type[Tracked]]:
    return {m._meta.label_lower: m for m in apps.get_models() if issubclass(m, Tracked)}


def named_by(events: Sequence[Event]) -> Iterator[tuple[Event, dict[str, Any], Any]]:
    """Each record of each event, in order, with its history row, or None if that is gone."""
    wanted = defaultdict(list)
    for event in events:
        for record in event.records:
            wanted[record["model"]].append(record["version"])
    models = tracked_models()
    found: dict[str, dict[int, Any]] = {
        label: models[label].history.in_bulk(ids) if label in models else {}
        for label, ids in wanted.items()
    }
    for event in events:
        for record in event.records:
            yield event, record, found[record["model"]].get(record["version"])


def tracked_fields(model: type[Tracked]) -> list[str]:
    return [field.attname for field in model.history.model.tracked_fields]


def as_row(version: Any) -> Any:
    """The row as this history row has it. It is for reading, never for saving."""
    model = version.instance_type
    return model(**{name: getattr(version, name) for name in tracked_fields(model)})
