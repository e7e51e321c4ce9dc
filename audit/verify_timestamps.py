"""Check each timestamp against its seal, and against the certificates trusted when it was made."""

from collections.abc import Iterator

from cryptography import x509
from django.db.models import OuterRef, Subquery
from django.utils.translation import gettext_lazy as _

from . import authority, hashing, seal_folder, signing, timestamps
from .faults import SEALS, Fault
from .models import Authority, Seal, Timestamp
from .parts import Span

BATCH = 200


def faults(span: Span) -> Iterator[Fault]:
    trusted = seal_folder.trusted()
    certificates = dict(Authority.objects.values_list("digest", "certificates"))
    seal = Seal.objects.filter(number=OuterRef("seal")).values("statement")
    earlier = Timestamp.objects.filter(seal__lt=OuterRef("seal")).order_by("-seal").values("seal")
    stamps = Timestamp.objects.filter(span.of()).annotate(
        sealed=Subquery(seal[:1]), previous=Subquery(earlier[:1])
    )
    for stamp in stamps.order_by("seal").iterator(BATCH):
        pem = certificates.get(stamp.authority_id, "").encode()
        if not _is_as_signed(stamp, pem, trusted):
            wording = _("the timestamp of seal {number} was altered or slipped in")
            yield Fault.of(SEALS, wording, number=stamp.seal)
            continue
        if stamp.statement["previous"] not in (None, stamp.previous):
            yield from _check_gap(stamp.statement["previous"])
        yield from _check_reply(stamp, stamp.sealed, pem)


def _is_as_signed(stamp: Timestamp, pem: bytes, trusted: list[str] | None) -> bool:
    said = stamp.statement
    found = (stamp.seal, timestamps.sha256(bytes(stamp.reply)), timestamps.sha256(pem))
    return signing.is_signed(said, "timestamp", trusted) and found == (
        said["seal"],
        said["reply"],
        said["authority"],
    )


def _check_gap(number: int) -> Iterator[Fault]:
    if not Timestamp.objects.filter(seal=number).exists():
        yield Fault.of(SEALS, _("the timestamp of seal {number} was removed"), number=number)


def _check_reply(stamp: Timestamp, seal: signing.Statement | None, pem: bytes) -> Iterator[Fault]:
    try:
        trusted = x509.load_pem_x509_certificates(pem)
        at = authority.time_of(bytes(stamp.reply), hashing.canonical(seal), trusted)
    except (authority.NoTimestamp, ValueError):
        wording = _("seal {number} is not the one that the authority stamped")
        yield Fault.of(SEALS, wording, number=stamp.seal)
        return
    if not (seal and timestamps.agrees(seal, at)):
        wording = _("the authority’s time does not agree with that of seal {number}")
        yield Fault.of(SEALS, wording, number=stamp.seal)
