"""Import a centre's map. An actor of None is a command."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Centre, User
from accounts.roles import Permission
from audit import locks, trail
from audit.conflicts import Conflict

from . import files, storage
from .building import Builder
from .entries import Progress
from .models import MapImport, StoredFile


def import_map(
    actor: User | None,
    centre: Centre,
    given: list[files.Given],
    progress: Progress = lambda share: None,
) -> MapImport:
    """Registers replace the centre's addresses, and extracts its roads. Raises MapError."""
    if actor:
        actor.require(Permission.MANAGE_CENTRE, centre.pk)
    with sole_import(centre.pk), TemporaryDirectory(prefix="vigie-map-") as folder:
        builder = Builder(centre, Path(folder))
        builder.build(files.unpack(given, Path(folder)), progress)
        done = MapImport(
            centre=centre,
            files=[files.fingerprint(file) for file in given],
            counts=dict(builder.counts),
            bounds=builder.bounds,
            imported_at=timezone.now(),
            imported_by=actor,
        )
        # Until this commits, every reader has the old map, and from then on the new one.
        with transaction.atomic():
            StoredFile.objects.filter(centre=centre, upload=None, name__in=builder.layers).delete()
            for layer, path in builder.layers.items():
                with path.open("rb") as source:
                    storage.store(centre.pk, layer, source)
            trail.record(actor, "map.imported", done, files=done.files, counts=done.counts)
    return done


@contextmanager
def sole_import(centre_id: int) -> Iterator[None]:
    """An import is too long for one transaction, so this lock lasts as long as its connection."""
    with locks.alone(f"map:{centre_id}") as alone:
        if not alone:
            raise Conflict("import_running", _("Another import is under way. Wait until it ends."))
        yield
