"""The base class of every domain model: each version of a row is kept, and none is deleted."""

from functools import cache
from typing import Any, ClassVar, NoReturn, Self

from django.db import models
from django.utils import timezone
from simple_history.models import HistoricalRecords

from . import rows

UNTRACKED_FIELDS = ("password",)


class UnrecordedWrite(RuntimeError):
    def __init__(self) -> None:
        super().__init__("Domain rows are written by audit.trail.record, and never deleted.")


def _refuse(*args: Any, **kwargs: Any) -> NoReturn:
    raise UnrecordedWrite


class TrackedQuerySet(models.QuerySet[Any]):
    """These methods would write rows with no history."""

    update = bulk_update = bulk_create = delete = _refuse


class Tracked(models.Model):
    history: ClassVar[Any] = HistoricalRecords(
        inherit=True,
        excluded_fields=list(UNTRACKED_FIELDS),
        history_id_field=models.BigAutoField(),
        history_change_reason_field=models.TextField(null=True),
        history_user_id_field=models.BigIntegerField(null=True),
    )
    objects: ClassVar[models.Manager[Any]] = TrackedQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        # Django saves a password by itself when it upgrades the hash. History holds none.
        if tuple(kwargs.get("update_fields") or ()) != UNTRACKED_FIELDS:
            raise UnrecordedWrite
        self._save_without_history(*args, **kwargs)

    def _save_without_history(self, *args: Any, **kwargs: Any) -> None:
        self.skip_history_when_saving = True
        try:
            super().save(*args, **kwargs)
        finally:
            del self.skip_history_when_saving

    delete = _refuse

    @classmethod
    def where(cls, **columns: object) -> Self | None:
        """The one row with these values, for the busiest paths: the ORM costs twice the query."""
        equal = " AND ".join(f"{column} = %s" for column in columns)
        return next(iter(rows.select(cls, equal, *columns.values())), None)

    @property
    def audit_subject(self) -> str:
        """The chain that this row's events belong to, such as `case:BXL-261220-0042`."""
        raise NotImplementedError

    def save_version(self, actor: models.Model | None, reason: str) -> Any:
        """Save the row and return its new history row. For audit.trail alone."""
        is_new = self._state.adding or self.pk is None
        if is_new:
            self._save_without_history()
        else:
            rows.update(self)
        # simple-history would build a manager class and a query for each version.
        history = _history_of(type(self))
        version = history(
            history_date=timezone.now(),
            history_type="+" if is_new else "~",
            history_user_id=actor.pk if actor else None,
            history_change_reason=reason or None,
            **{field.attname: getattr(self, field.attname) for field in history.tracked_fields},
        )
        rows.insert(version)
        return version


@cache
def _history_of(model: type[Tracked]) -> Any:
    return model.history.model
