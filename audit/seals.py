"""Sign what is waiting. Any step may be killed or run twice. See docs/audit.md."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from . import hashing, keepers, merkle, signing, trail
from .models import Keeper, Leaf, Seal
from .seal_folder import Filed, SealFolder
from .signing import Statement

LEAF_FIELDS = ("subject", "sequence", "at", "hash")
MAX_LEAVES = 2000
# The other machines wait for the lock meanwhile.
FILED_AT_ONCE = 300
# No transaction lasts this long, so what is dated this far before a seal was not written then.
GRACE = timedelta(minutes=15)
LOCK = "seals"


class Stopped(ImproperlyConfigured):
    """This folder may not seal now. The message says why."""

    def __init__(self, problem: str) -> None:
        super().__init__(f"nothing was sealed from this folder. {Keeper.Problem(problem).label}")
        self.problem = problem


def seal(folder: SealFolder, accepted: dict[str, Any] | None = None) -> int:
    """Make one seal if anything is waiting, and return how many leaves it holds.

    `accepted` is an operator's word on lost seals. It also lets in what is dated too early.
    """
    with transaction.atomic():
        problem = _make_ready(folder)
        count = 0 if problem else sign_waiting(folder, accepted)
        keepers.report(folder, problem)
    if problem:
        raise Stopped(problem)
    # The file comes second: a seal that only the file holds must mean that the database lost it.
    if count or accepted:
        file_newest(folder)
    return count


def _make_ready(folder: SealFolder) -> str:
    """Take the lock and bring the file up to date. Return why no seal may be made, if so."""
    trail.lock(LOCK)
    stored = newest()
    if problem := keepers.problem_with(folder, stored):
        return problem
    if not _file_some(folder):
        return Keeper.Problem.FILING
    return Keeper.Problem.WAITING if keepers.must_wait(folder, stored) else ""


def seal_all(folder: SealFolder, accepted: dict[str, Any] | None = None) -> int:
    file_newest(folder)
    total = 0
    while (count := seal(folder, accepted)) == MAX_LEAVES:
        total += count
    return total + count


@transaction.atomic
def rotate(folder: SealFolder) -> str:
    trail.lock(LOCK)
    return folder.new_key()


def file_newest(folder: SealFolder) -> None:
    """Bring the file up to date with the seals that this machine and others have made."""
    done = False
    while not done:
        with transaction.atomic():
            trail.lock(LOCK)
            done = bool(keepers.problem_with(folder, newest())) or _file_some(folder)


def _file_some(folder: SealFolder) -> bool:
    """False if more remain. What was cut from the file is not put back: the gap is evidence."""
    filed, trusted = folder.last(), folder.trusted()
    first = max(filed.number + 1 if filed else 1, folder.reached)
    stored = list(Seal.objects.filter(number__gte=first).order_by("number")[:FILED_AT_ONCE])
    sound = [s for s in stored if signing.is_signed(s.statement, "seal", trusted)]
    if sound:
        folder.append(*(Filed(s.statement, leaves_of(s.leaves.all())) for s in sound))
    return len(stored) < FILED_AT_ONCE or not sound


def sign_waiting(folder: SealFolder, accepted: dict[str, Any] | None) -> int:
    copies: list[Seal | Filed | None] = [newest(), folder.last()]
    # After a restore the file is ahead, and the seals go on from there.
    known = sorted((copy for copy in copies if copy), key=lambda copy: copy.number)
    if not known and not folder.private_key.exists():
        folder.new_key()
    trusted = folder.trusted()
    sound = [s.statement for s in known if signing.is_signed(s.statement, "seal", trusted)]
    last = sound[-1] if sound else None

    now, waiting = timezone.now(), Leaf.objects.filter(seal=None)
    if not accepted and (limit := _too_early(last)):
        waiting = waiting.filter(at__gte=limit)
    rows = list(waiting.order_by("id").values_list("id", *LEAF_FIELDS)[:MAX_LEAVES])
    if not rows and not accepted:
        return 0
    number = known[-1].number + 1 if known else 1
    statement = signing.sign(
        folder.key(),
        "seal",
        number=number,
        at=now,
        # When the queue was last seen to be empty.
        until=now if len(rows) < MAX_LEAVES else last and last["until"],
        previous=hashing.digest_of(last) if last else "",
        root=merkle.root(in_order(row[1:] for row in rows)),
        **({"accepted": accepted} if accepted else {}),
    )
    Seal.objects.create(number=number, statement=statement)
    return Leaf.objects.filter(id__in=[row[0] for row in rows]).update(seal=number)


def newest() -> Seal | None:
    return Seal.objects.order_by("number").last()


def _too_early(last: Statement | None) -> datetime | None:
    """Whatever is dated before this would be in a seal already, had it been written then."""
    return datetime.fromisoformat(last["until"]) - GRACE if last and last["until"] else None


def refused() -> QuerySet[Leaf]:
    """What stays unsealed until an operator accepts it."""
    last = newest()
    signed = last and signing.is_signed(last.statement, "seal", None)
    limit = _too_early(last.statement if last and signed else None)
    return Leaf.objects.filter(seal=None, at__lt=limit) if limit else Leaf.objects.none()


def in_order(rows: Iterable[tuple[Any, ...]]) -> list[Any]:
    """Sorted here, because the database's order of text depends on its locale."""
    return [hashing.plain(row) for row in sorted(rows)]


def leaves_of(leaves: QuerySet[Leaf]) -> list[Any]:
    return in_order(leaves.values_list(*LEAF_FIELDS))


def proofs(subject: str) -> list[dict[str, Any]]:
    """For each sealed event, in order: its `leaf`, its `seal` and the `path` between them."""
    numbers = Leaf.objects.filter(subject=subject).values("seal")
    held = defaultdict(list)
    for number, *row in Leaf.objects.filter(seal__in=numbers).values_list("seal", *LEAF_FIELDS):
        held[number].append(tuple(row))
    found = []
    for number, stored in Seal.objects.in_bulk(list(held)).items():
        leaves = in_order(held[number])
        places = [place for place, leaf in enumerate(leaves) if leaf[0] == subject]
        for place, path in zip(places, merkle.paths(leaves, places), strict=True):
            found.append({"leaf": leaves[place], "path": path, "seal": stored.statement})
    return sorted(found, key=lambda proof: proof["leaf"])


def proves(proof: dict[str, Any], trusted: list[str] | None) -> bool:
    return signing.is_signed(proof["seal"], "seal", trusted) and bool(
        merkle.root_from(proof["leaf"], proof["path"]) == proof["seal"]["root"]
    )
