"""The rulebook of an edition, ready for the engine."""

from collections.abc import Iterable
from functools import lru_cache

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
    """An edition never changes, so no process has anything to forget when one is published."""
    edition = Edition.objects.get(pk=edition_id)
    return PublishedRulebook(edition, ProtocolVersion.objects.filter(pk__in=edition.version_ids))


def latest_edition(centre_id: int) -> int | None:
    editions = Edition.objects.filter(centre_id=centre_id).order_by("-number")
    return editions.values_list("pk", flat=True).first()


def edition_in_force(centre_id: int) -> int:
    edition_id = latest_edition(centre_id)
    if edition_id is None:
        raise Conflict("no_rulebook", _("This centre has not published a rulebook yet."))
    return edition_id


def rulebook_in_force(centre_id: int) -> PublishedRulebook:
    return rulebook_of(edition_in_force(centre_id))
