from collections.abc import Mapping

from django.utils.translation import gettext as _

from .hashing import plain
from .trail import Changes


class Conflict(Exception):
    """The record is not in the state that the actor took it to be in. Nothing was saved."""

    def __init__(self, code: str, message: str, **details: object) -> None:
        super().__init__(message)
        self.code = code
        self.details = details


def check_unchanged(changes: Changes, seen: Mapping[str, object]) -> None:
    """Refuse to replace a value other than the one that the actor last saw."""
    current = {
        name: plain(old)
        for name, (old, _new) in changes.items()
        if name in seen and plain(seen[name]) != plain(old)
    }
    if current:
        message = _("Someone else has just changed this. Your entry was not saved.")
        raise Conflict("changed_by_another", message, current=current)
