"""The rulebook of an edition, ready for the engine."""

from collections.abc import Iterable

from cachetools.func import lru_cache
from django.db.models import F, Q, Window
from django.db.models.functions import Lag
from django.utils.translation import gettext as _

from audit.conflicts import Conflict

from .engine import schema
from .engine.rulebook import Rulebook
from .models import Edition, ProtocolVersion


class PublishedRulebook(Rulebook):
    def __init__(self, edition: Edition, versions: Iterable[ProtocolVersion]) -> None:
        protocols = {v: schema.Protocol.model_validate(v.content) for v in versions}
        super().__init__(schema.Frame.model_validate(edition.frame), protocols.values())
        self.edition_number = edition.number
        self.versions = {protocol.number: v.number for v, protocol in protocols.items()}


@lru_cache(maxsize=8)
def rulebook_of(edition_id: int) -> PublishedRulebook:
    """An edition never changes, so no process has anything to forget when one is published.

    Unlike the standard library's, this cache makes requests that come together wait for one copy.
    """
    edition = Edition.objects.get(pk=edition_id)
    return PublishedRulebook(edition, ProtocolVersion.objects.filter(pk__in=edition.version_ids))


def latest_edition(centre_id: int) -> int | None:
    editions = Edition.objects.filter(centre_id=centre_id).order_by("-number")
    return editions.values_list("pk", flat=True).first()


def frame_versions(centre_id: int) -> list[Edition]:
    """The editions that brought a new frame, in order."""
    editions = Edition.objects.filter(centre=centre_id).order_by("number")
    frames = editions.annotate(before=Window(Lag("frame"), order_by="number"))
    changed = frames.filter(Q(before__isnull=True) | ~Q(before=F("frame")))
    numbers = list(changed.values_list("number", flat=True))
    return list(editions.filter(number__in=numbers).only("number", "published_at"))


def edition_in_force(centre_id: int) -> int:
    edition_id = latest_edition(centre_id)
    if edition_id is None:
        raise Conflict("no_rulebook", _("This centre has not published a rulebook yet."))
    return edition_id


def rulebook_in_force(centre_id: int) -> PublishedRulebook:
    return rulebook_of(edition_in_force(centre_id))
