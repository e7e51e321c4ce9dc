"""Time-based codes (RFC 6238), and the recovery codes that stand in for a lost telephone."""

import base64
import hashlib
import logging
import secrets
import time

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.crypto import get_random_string, salted_hmac
from django.utils.translation import gettext as _

from accounts.models import SecondFactor, User

from . import events

logger = logging.getLogger(__name__)
STEP = 30
RECOVERY_CODES = 10
_UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"


def of(user: User) -> SecondFactor | None:
    return SecondFactor.objects.filter(user=user).first()


def new_seed() -> str:
    """Encrypted, as it is everywhere but on its owner's screen."""
    return _cipher().encrypt(secrets.token_bytes(20)).decode()


def for_the_app(user: User, encrypted_seed: str) -> tuple[str, str]:
    """The address that the QR code holds, and the key to type in its place."""
    seed = _cipher().decrypt(encrypted_seed)
    uri = _totp(seed).get_provisioning_uri(user.username, f"Vigie {user.centre.code}")
    return uri, _in_fours(base64.b32encode(seed).decode(), " ")


@transaction.atomic
def enrol(user: User, encrypted_seed: str, code: str) -> list[str]:
    """Return the recovery codes, of which only digests are kept."""
    events.locked(user)
    if of(user):
        raise ValidationError(_("This account already has a second factor."))
    step = _step_of(encrypted_seed, _bare(code))
    if not step:
        raise ValidationError(_("This code is wrong. Check the time on your telephone."))
    events.record(user, "user.second_factor_added", user)
    return _new_codes(SecondFactor(user=user, encrypted_seed=encrypted_seed, last_step=step))


@transaction.atomic
def use(user: User, code: str) -> bool:
    """Whether the code is right. It never is again."""
    events.locked(user)
    factor, code = of(user), _bare(code)
    if not factor:
        return False
    if _digest(code) in factor.recovery_digests:
        factor.recovery_digests.remove(_digest(code))
        events.record(user, "user.recovery_code_used", user, left=len(factor.recovery_digests))
    elif (step := _step_of(factor.encrypted_seed, code)) > factor.last_step:
        factor.last_step = step
        factor.encrypted_seed = _cipher().rotate(factor.encrypted_seed).decode()
    else:
        return False
    factor.save()
    return True


@transaction.atomic
def renew_codes(user: User) -> list[str]:
    events.record(user, "user.recovery_codes_renewed", user)
    return _new_codes(SecondFactor.objects.get(user=user))


@transaction.atomic
def remove(actor: User | None, user: User) -> None:
    events.require_self_or_administrator(actor, user)
    events.locked(user)
    if SecondFactor.objects.filter(user=user).delete()[0]:
        events.record(actor, "user.second_factor_removed", user)


def _new_codes(factor: SecondFactor) -> list[str]:
    codes = [get_random_string(16, _UNMISTAKABLE) for _number in range(RECOVERY_CODES)]
    factor.recovery_digests = [_digest(code) for code in codes]
    factor.save()
    return [_in_fours(code, "-") for code in codes]


def _step_of(encrypted_seed: str, code: str) -> int:
    """The half-minute that the code belongs to, give or take one, or else 0."""
    try:
        totp = _totp(_cipher().decrypt(encrypted_seed))
    except InvalidToken:
        logger.error("A second factor cannot be read: VIGIE_SECRET_KEY has changed")
        return 0
    now = int(time.time()) // STEP
    steps = (now + 1, now, now - 1)
    typed = code.encode()
    return next((s for s in steps if secrets.compare_digest(totp.generate(s * STEP), typed)), 0)


def _totp(seed: bytes) -> TOTP:
    return TOTP(seed, 6, SHA1(), STEP)


def _cipher() -> MultiFernet:
    keys = [
        salted_hmac("vigie second factor", "", secret, algorithm="sha256").digest()
        for secret in (settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS)
    ]
    return MultiFernet([Fernet(base64.urlsafe_b64encode(key)) for key in keys])


def _digest(code: str) -> str:
    """Unkeyed, so that it outlives a lost secret key. A code has 79 random bits."""
    return hashlib.sha256(code.encode()).hexdigest()


def _bare(code: str) -> str:
    return "".join(code.lower().replace("-", "").split())


def _in_fours(text: str, separator: str) -> str:
    return separator.join(text[start : start + 4] for start in range(0, len(text), 4))
