"""The base class of every domain model: each version of a row is kept, and none is deleted."""

from typing import Any, ClassVar, NoReturn, Self

from django.db import models
from django.dispatch import receiver
from simple_history.models import HistoricalRecords
from simple_history.signals import post_create_historical_record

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
        query = f"SELECT * FROM {cls._meta.db_table} WHERE {equal}"
        return next(iter(cls._base_manager.raw(query, list(columns.values()))), None)

    @property
    def audit_subject(self) -> str:
        """The chain that this row's events belong to, such as `case:BXL-261220-0042`."""
        raise NotImplementedError

    def save_version(self, actor: models.Model | None, reason: str) -> Any:
        """Save the row and return its new history row. For audit.trail alone."""
        self._history_user = actor
        self._change_reason = reason or None
        super().save()
        return vars(self).pop("_saved_version")


@receiver(post_create_historical_record)
def _hand_back_version(instance: Tracked, history_instance: Any, **kwargs: Any) -> None:
    vars(instance)["_saved_version"] = history_instance
