"""Which rows belong to a case. It is read from the foreign keys, so new models are covered."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from django.apps import apps
from django.db.models import ForeignKey, Model, Q, QuerySet

from dispatch.models import Case

Key = ForeignKey[Any, Any]


def _keys(model: type[Model]) -> list[Key]:
    """The likeliest to lead to the row's own case first."""
    keys = [field for field in model._meta.local_fields if isinstance(field, ForeignKey)]
    return sorted(keys, key=lambda key: (key.name != "case", key.null))


@cache
def paths() -> dict[type[Model], tuple[Key, ...]]:
    """The shortest chain of keys from each model to its case. A parent comes before its rows."""
    # History tables have the keys of their model, and go with it.
    models = [m for m in apps.get_models(True) if not hasattr(m, "instance_type")]
    found: dict[Any, tuple[Key, ...]] = {Case: ()}
    while reached := {
        model: (keys[0], *found[keys[0].related_model])
        for model in models
        if model not in found and (keys := [k for k in _keys(model) if k.related_model in found])
    }:
        found |= reached
    return found


def ties() -> Iterator[tuple[type[Model], Key]]:
    """The keys by which a row of one case names another case, as a merge does."""
    for model, path in paths().items():
        yield from ((model, k) for k in _keys(model) if k.related_model is Case and (k,) != path)


def _lookup(model: type[Model]) -> str:
    return "__".join([*(key.name for key in paths()[model]), "pk"])


def rows(model: type[Model], cases: set[int]) -> QuerySet[Any]:
    return model._base_manager.filter(**{f"{_lookup(model)}__in": cases})


def tied_together(case: int) -> set[int]:
    """A case and all that share data with it. They are purged at once or not at all."""
    group: set[int] = set()
    new = {case}
    while new:
        group |= new
        for model, key in ties():
            either = Q(**{f"{_lookup(model)}__in": group}) | Q(**{f"{key.name}__in": group})
            pairs = model._base_manager.filter(either).values_list(_lookup(model), key.name)
            new |= {pk for pair in pairs for pk in pair if pk}
        new -= group
    return group
