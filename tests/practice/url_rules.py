from reporting.practice.actions import assignments, attempts
from reporting.practice.models import MadeCall
from reporting.practice.scripts import shipped
from tests.audiences import ROOM
from tests.protocols.drafting import staff_of

SUPERVISORS = {"supervisor", "medical_director"}
TRAINEES = ROOM | {"protocol_editor", "medical_director", "administrator"}
OWNER = {"call_taker"}


def under_way(case):
    return attempts.start(case.opened_by, "snoring").pk


def ended(case):
    """Its owner is then let in to a 409, whatever the body."""
    attempt = attempts.start(case.opened_by, "snoring")
    attempts.end(case.opened_by, attempt)
    return attempt.pk


def assignment(case):
    supervisor = staff_of(case.centre, "supervisor")
    return assignments.assign(supervisor, [case.opened_by], ["snoring"])[0].pk


def made(case):
    script = shipped("be")[0].model_dump(mode="json")
    return MadeCall.objects.create(centre=case.centre, script=script, made_by=case.opened_by).pk


RULES = {
    "practice": ({}, {"get": TRAINEES}),
    "practice-start": ({}, {"post": (TRAINEES, {"call": "snoring"})}),
    "practice-mine": ({}, {"get": TRAINEES}),
    **{
        f"practice-{name}": ({"pk": under_way}, {"get": OWNER})
        for name in ("console", "state", "search", "matches", "reply")
    },
    **{
        f"practice-{name}": ({"pk": ended}, {"patch": OWNER})
        for name in ("case", "caller", "patient")
    },
    **{
        f"practice-{name}": ({"pk": ended}, {"post": OWNER})
        for name in ("answers", "decisions", "cards", "notes", "end")
    },
    "practice-debrief": ({"pk": ended}, {"get": OWNER | SUPERVISORS}),
    "practice-progress": ({}, {"get": SUPERVISORS}),
    "practice-person": ({"pk": lambda case: case.opened_by_id}, {"get": SUPERVISORS}),
    "practice-call": ({"call": "snoring"}, {"get": SUPERVISORS}),
    "practice-assign": ({}, {"get": SUPERVISORS, "post": SUPERVISORS}),
    "practice-withdraw": ({"pk": assignment}, {"post": SUPERVISORS}),
    "practice-make": ({}, {"get": SUPERVISORS, "post": SUPERVISORS}),
    "practice-retire": ({"pk": made}, {"post": SUPERVISORS}),
}
