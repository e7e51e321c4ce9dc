from typing import Any

from accounts.models import User
from audit import trail
from audit.history import Tracked
from reporting.paperwork.models import Form

# All that an event may say of a psychiatric record, since everyone on the case page reads it.
_HARMLESS = ("sha256",)


def record(actor: User | None, code: str, form: Form, *rows: Tracked, **data: Any) -> None:
    if form.restricted:
        data = {key: data[key] for key in _HARMLESS if key in data} | {"confidential": True}
    else:
        data |= {"form": form.kind, "patient": form.patient.number}
        data.setdefault("version", form.version)
    trail.record(actor, code, *rows, **data)
