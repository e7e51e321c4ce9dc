"""The services to tell and the plans to start. Each waits until a person settles it."""

from collections.abc import Collection

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from audit.conflicts import Conflict
from dispatch.dangers import dangers_of
from dispatch.fetching import with_parts
from dispatch.models import Alert, Case, Task
from dispatch.steps import evaluate
from dispatch.victims import Victims
from protocols.engine.services import to_tell
from protocols.engine.victims import plans_for

from .alerts import raise_alert
from .locking import check_choice, checked_reason, lock_case, locked

Kind, State = Task.Kind, Task.State


def follow(actor: User | None, case: Case) -> None:
    """Owe what the answers, the dangers and the number of victims call for. The lock is held."""
    book = case.book
    if not (book.tasks or book.plans):
        return
    # A copy, since parts that were fetched for the caller's own would go stale.
    parts = ("patients", "notes", "reports", "merges", "shown_notes", "tasks")
    (case,) = with_parts([locked(case, state=None)], *parts)
    if not case.is_open:
        return
    victims = Victims(case)
    answers = [patient.answers for patient in victims.listed]
    keys = [key for each in answers for key in to_tell(book, each, evaluate(book, each))]
    _follow(actor, case, Kind.SERVICE, dict.fromkeys(keys + dangers_of(case).services))
    plans = plans_for(book, victims.count, victims.serious)
    _follow(actor, case, Kind.PLAN, [plan.key for plan in plans])


def _follow(actor: User | None, case: Case, kind: str, keys: Collection[str]) -> None:
    """What was settled is not asked for again."""
    known = [t for t in case.tasks.all() if t.kind == kind and t.state != State.WITHDRAWN]
    for task in known:
        if task.state == State.WAITING and not task.by_hand and task.key not in keys:
            _settle(actor, task, State.WITHDRAWN)
    for key in keys:
        if all(task.key != key for task in known):
            _raise(actor, Task(case=case, kind=kind, key=key))


def withdraw_waiting(actor: User, case: Case) -> None:
    """For a repeat call, whose answers raise the same tasks on the case that it joins."""
    for task in case.tasks.filter(state=State.WAITING, by_hand=False):
        _settle(actor, task, State.WITHDRAWN)


@transaction.atomic
def add(actor: User, case: Case, key: str, kind: str = Kind.SERVICE) -> Task:
    case = lock_case(actor, case)
    check_choice("kind", kind, Kind.values)
    check_choice("key", key, case.book.plans if kind == Kind.PLAN else case.book.tasks)
    waiting: Task | None = case.tasks.filter(kind=kind, key=key, state=State.WAITING).first()
    return waiting or _raise(actor, Task(case=case, kind=kind, key=key, by_hand=True))


@transaction.atomic
def settle(actor: User, task: Task, done: bool, note: str = "") -> Task:
    """One that was withdrawn meanwhile may still be recorded as done: the call was made."""
    task = lock_case(actor, task.case, state=None).tasks.get(pk=task.pk)
    if task.state in (State.DONE, State.NOT_NEEDED):
        message = _("This is already settled: %(state)s.")
        raise Conflict("already_settled", message % {"state": task.get_state_display()})
    task.note = checked_reason(note, "" if done else _("Say why it is not needed."))
    return _settle(actor, task, State.DONE if done else State.NOT_NEEDED)


def _raise(actor: User | None, task: Task) -> Task:
    task.raised_at = timezone.now()
    trail.record(actor, "task.raised", task, task=[task.kind, task.key])
    if task.is_plan:
        raise_alert(None, task.case, Alert.Kind.MANY_VICTIMS, f"task {task.pk}")
    return task


def _settle(actor: User | None, task: Task, state: str) -> Task:
    task.state, task.settled_at, task.settled_by = state, timezone.now(), actor
    data = {"task": [task.kind, task.key], "state": state, "text": task.note}
    trail.record(actor, "task.settled", task, reason="", **data)
    return task
