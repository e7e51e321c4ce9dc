"""Have an outside authority date the newest seal, whose hash covers all the seals before it."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from django.conf import settings
from django.db import transaction
from django.utils import timezone

from . import authority, hashing, locks, seals, signing
from .authority import NoTimestamp
from .models import Authority, Seal, Timestamp
from .seal_folder import SealFolder
from .signing import Statement

EVERY = timedelta(minutes=5)
CLOCKS_AGREE_WITHIN = timedelta(minutes=1)
# A later timestamp would not confirm the seal's own time.
LONGEST_WAIT = timedelta(minutes=15)
LOCK = "timestamp"


def stamp_if_due(folder: SealFolder) -> None:
    last, seal = newest(), seals.newest()
    if not seal or (last and last.seal >= seal.number):
        return
    stamped_at = _time_in(last.statement) if last else None
    if not (stamped_at and abs(timezone.now() - stamped_at) < EVERY):
        stamp(folder)


def stamp(folder: SealFolder) -> Timestamp:
    """No transaction is open while the authority is waited for, and sealing takes another lock."""
    with locks.alone(LOCK) as alone:
        if not alone:
            raise NoTimestamp("another worker is asking the authority")
        last, seal = newest(), seals.newest()
        if not seal or not signing.is_signed(seal.statement, "seal", folder.trusted()):
            raise NoTimestamp("there is no newest seal that this seal folder's keys have signed")
        if last and last.seal >= seal.number:
            return last
        if not agrees(seal.statement, timezone.now() + 2 * CLOCKS_AGREE_WITHIN):
            raise NoTimestamp(f"seal {seal.number} is too old. The next one will be stamped")

        key, message = folder.key(), hashing.canonical(seal.statement)
        trusted = authority.certificates_in(settings.TIMESTAMP_CERTIFICATE)
        reply, at = authority.ask(settings.TIMESTAMP_URL, message, trusted)
        if abs(at - timezone.now()) > CLOCKS_AGREE_WITHIN or not agrees(seal.statement, at):
            raise NoTimestamp(f"the authority's time, {at:%F %T %Z}, is not that of this machine")

        certificates = _needed(reply, message, trusted)
        statement = signing.sign(
            key,
            "timestamp",
            seal=seal.number,
            at=at,
            reply=sha256(reply),
            authority=sha256(certificates.encode()),
            previous=last.seal if last else None,
        )
        with transaction.atomic():
            known, _ = Authority.objects.get_or_create(
                digest=statement["authority"], defaults={"certificates": certificates}
            )
            return Timestamp.objects.create(
                seal=seal.number, statement=statement, reply=reply, authority=known
            )


def _needed(reply: bytes, message: bytes, trusted: Sequence[x509.Certificate]) -> str:
    """The trusted certificates are kept with the reply, which must outlive today's setting."""
    for certificate in trusted:
        with suppress(NoTimestamp):
            authority.time_of(reply, message, [certificate])
            return certificate.public_bytes(Encoding.PEM).decode()
    return "".join(certificate.public_bytes(Encoding.PEM).decode() for certificate in trusted)


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def agrees(seal: Statement, stamped_at: datetime) -> bool:
    sealed_at = _time_in(seal)
    return bool(sealed_at and -CLOCKS_AGREE_WITHIN <= stamped_at - sealed_at <= LONGEST_WAIT)


def newest() -> Timestamp | None:
    return Timestamp.objects.defer("reply").order_by("seal").last()


def waiting_since() -> datetime | None:
    """The time of the oldest seal that no timestamp covers. None if there is no authority."""
    if not settings.TIMESTAMP_URL:
        return None
    last = newest()
    seal = Seal.objects.filter(number__gt=last.seal if last else 0).order_by("number").first()
    return _time_in(seal.statement) if seal else None


def _time_in(statement: Statement) -> datetime | None:
    """A forged statement is the verification's to report."""
    try:
        return datetime.fromisoformat(statement["at"]).astimezone()
    except (KeyError, TypeError, ValueError):
        return None
