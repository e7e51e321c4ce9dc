"""An import from the admin: a web server stores the files, and a worker reads them."""

import logging
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit import trail
from audit.conflicts import Conflict
from protocols.engine.errors import gettext_noop

from . import storage
from .actions import import_map, sole_import
from .entries import MapError
from .files import Given
from .models import Upload

logger = logging.getLogger(__name__)
MAX_UPLOAD_MB = 500
State = Upload.State
_STOPPED = gettext_noop(
    "The import stopped before its end, perhaps for want of memory or disk space. Try again, or"
    " with a smaller area."
)


@transaction.atomic
def send(actor: User, files: Iterable[Any]) -> Upload:
    actor.require(Permission.MANAGE_CENTRE)
    trail.lock(f"map upload:{actor.centre_id}")
    earlier = Upload.objects.filter(centre=actor.centre)
    if any(upload.is_under_way for upload in earlier):
        raise Conflict("import_running", _("Another import is under way. Wait until it ends."))
    earlier.delete()
    upload = Upload.objects.create(centre=actor.centre, sent_by=actor)
    for file in files:
        storage.store(actor.centre_id, file.name, file, upload)
    return upload


@transaction.atomic
def cancel(actor: User) -> None:
    """Only an upload that no worker has begun."""
    actor.require(Permission.MANAGE_CENTRE)
    waiting = Upload.objects.select_for_update().filter(centre=actor.centre, state=State.WAITING)
    for upload in waiting:
        upload.delete()


def advance(upload: Upload) -> None:
    """Raises Conflict while another process is importing for this centre."""
    this = Upload.objects.filter(pk=upload.pk)
    with sole_import(upload.centre_id):
        if this.filter(state=State.RUNNING).exists():
            # Its worker held the lock that we now hold, so it has died.
            _finish(upload, MapError(_STOPPED))
        elif this.filter(state=State.WAITING).update(state=State.RUNNING):
            _finish(upload, _import(upload))


def _import(upload: Upload) -> MapError | None:
    def report(share: float) -> None:
        if int(share * 100) > upload.percent:
            upload.percent = int(share * 100)
            upload.save(update_fields=["percent"])

    try:
        with TemporaryDirectory(prefix="vigie-upload-") as folder:
            given = []
            for file in upload.files.order_by("pk"):
                given.append(Given(file.name, Path(folder) / str(file.pk)))
                with given[-1].path.open("wb") as copy:
                    storage.fetch(file, copy)
            import_map(upload.sent_by, upload.centre, given, report)
    except MapError as error:
        return error
    except Exception:
        logger.exception("The map of %s could not be imported", upload.centre.code)
        return MapError(_STOPPED)
    return None


@transaction.atomic
def _finish(upload: Upload, error: MapError | None) -> None:
    upload.state = State.REFUSED if error else State.DONE
    if error:
        params = {name: str(value) for name, value in error.params.items()}
        upload.fault = {"file": error.name, "template": error.template, "params": params}
    upload.save()
    upload.files.all().delete()
