"""Several machines may each keep a seal folder. They take turns, and there is one history.

Each says in the database how far its file goes. One that might sign a number which another has
used stops, and says why. See docs/cluster.md.
"""

import logging
import socket
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from . import failovers, losses, signing
from .models import Failover, Keeper, Loss, Seal
from .seal_folder import SealFolder

logger = logging.getLogger(__name__)
# A machine that works is heard from many times within this.
SILENT_AFTER = timedelta(seconds=30)
FORGOTTEN_AFTER = timedelta(days=7)
Problem = Keeper.Problem


def name_of(folder: SealFolder) -> str:
    return f"{socket.gethostname()}:{folder.path.absolute()}"


def has_other_keys(folder: SealFolder, newest: Seal | None) -> bool:
    """Whether another machine seals with a key that this folder does not know."""
    key = _unknown_key(folder, newest)
    return bool(key) and _others(folder).filter(key=key).exists()


def _unknown_key(folder: SealFolder, newest: Seal | None) -> str:
    if not (newest and signing.is_signed(newest.statement, "seal", None)):
        return ""
    key: str = newest.statement["key"]
    return "" if key in folder.trusted() else key


def problem_with(folder: SealFolder, newest: Seal | None) -> str:
    """Why this folder must neither copy seals nor make them. Any loss is recorded on the way."""
    is_empty = not folder.private_key.exists()
    if has_other_keys(folder, newest) or (is_empty and _unknown_key(folder, newest)):
        return Problem.NO_KEY
    last = folder.last()
    if not last or not signing.is_signed(last.statement, "seal", folder.trusted()):
        return ""
    differs = losses.is_contradicted(folder, last, newest)
    if differs or last.number > (newest.number if newest else 0):
        losses.note(folder, last)
    return Problem.DIFFERS if differs else ""


def must_wait(folder: SealFolder, newest: Seal | None) -> bool:
    """Whether another machine may hold later seals than this folder and the database do."""
    last = folder.last()
    latest = max(last.number if last else 0, newest.number if newest else 0)
    others = _others(folder).exclude(problem__in=[Problem.NO_KEY, Problem.DIFFERS])
    if others.filter(last_filed__gt=latest).exists():
        return True
    unheard = list(others.exclude(timeline=failovers.server().timeline))
    if not unheard:
        return False
    # Synchronous replication loses nothing, so a machine that died need not be waited for long.
    failover = Failover.objects.order_by("id").last()
    if not failover or timezone.now() - failover.noticed_at < SILENT_AFTER:
        return True
    has_lost = Loss.objects.filter(noticed_at__gte=failover.noticed_at).exists()
    return has_lost or not max(unheard, key=lambda keeper: keeper.seen_at).synchronous


def report(folder: SealFolder, problem: str) -> None:
    now, last, trusted = timezone.now(), folder.last(), folder.trusted()
    name = name_of(folder)
    keeper = Keeper.objects.filter(name=name).first() or Keeper(name=name)
    if problem and problem != keeper.problem:
        logger.error("%s does not seal. %s", name, Problem(problem).label)
    keeper.timeline, keeper.synchronous = failovers.server()
    keeper.seen_at, keeper.problem = now, problem
    keeper.key = trusted[-1] if trusted else ""
    keeper.last_filed = last.number if last else 0
    keeper.save()
    if not problem:
        Keeper.objects.filter(seen_at__lt=now - FORGOTTEN_AFTER).delete()


def is_sealing(folder: SealFolder) -> bool:
    """Until its first report, a folder is given the benefit of the doubt."""
    return not Keeper.objects.filter(name=name_of(folder)).exclude(problem="").exists()


def give_up_on_the_silent(folder: SealFolder) -> None:
    _others(folder).filter(seen_at__lt=timezone.now() - SILENT_AFTER).delete()


def _others(folder: SealFolder) -> QuerySet[Keeper]:
    return Keeper.objects.exclude(name=name_of(folder))
