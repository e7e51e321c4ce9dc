"""Putting a rulebook in force. An actor of None is whoever runs Vigie's commands."""

from collections.abc import Collection

from django.db import transaction
from django.utils import timezone

from accounts.models import Centre, User
from accounts.roles import Permission
from audit import trail
from protocols.engine.checks import check
from protocols.engine.drafts import Content, stored
from protocols.engine.rulebook import Rulebook
from protocols.models import Edition, Protocol, ProtocolVersion

State = ProtocolVersion.State


@transaction.atomic
def publish_rulebook(actor: User | None, centre: Centre, book: Rulebook, reason: str) -> Edition:
    """Put exactly this rulebook in force, with no review: for setting a centre up."""
    if actor:
        actor.require(Permission.PUBLISH_PROTOCOLS, centre.pk)
    check(book)
    return put_in_force(actor, centre, book, reason)


def put_in_force(
    actor: User | None, centre: Centre, book: Rulebook, reason: str, renew: Collection[str] = ()
) -> Edition:
    """Only the protocols that differ get a new version, and those named in `renew`."""
    trail.lock(centre.audit_subject)
    published = ProtocolVersion.objects.filter(protocol__centre=centre, state=State.PUBLISHED)
    earlier = {v.protocol.number: v for v in published.select_related("protocol__centre")}
    contents = {number: stored(protocol) for number, protocol in book.protocols.items()}
    kept = {n: v for n, v in earlier.items() if v.content == contents.get(n) and n not in renew}
    last: Edition | None = Edition.objects.filter(centre=centre).order_by("number").last()
    frame = stored(book.frame)
    unchanged = last and last.frame == frame and kept.keys() == earlier.keys() == contents.keys()
    if last and unchanged and not renew:
        return last

    for number in sorted(earlier.keys() - kept.keys()):
        version = earlier[number]
        version.state = State.RETIRED
        trail.record(actor, "protocol.retired", version, reason=reason, version=version.number)
    versions = [
        kept.get(number) or _publish_version(actor, centre, content, reason)
        for number, content in contents.items()
    ]
    edition = Edition(
        centre=centre,
        number=last.number + 1 if last else 1,
        frame=frame,
        version_ids=[version.pk for version in versions],
        published_at=timezone.now(),
    )
    trail.record(actor, "edition.published", edition, reason=reason, edition=edition.number)
    return edition


def _publish_version(
    actor: User | None, centre: Centre, content: Content, reason: str
) -> ProtocolVersion:
    protocol = Protocol.objects.filter(centre=centre, number=content["number"]).first()
    if protocol is None:
        protocol = Protocol(centre=centre, number=content["number"])
        trail.record(actor, "protocol.created", protocol)
    version = ProtocolVersion(
        protocol=protocol,
        number=protocol.versions.count() + 1,
        state=State.PUBLISHED,
        content=content,
        published_at=timezone.now(),
        published_by=actor,
    )
    trail.record(actor, "protocol.published", version, reason=reason, version=version.number)
    return version
