"""What today's code makes of a release's migrated database.

It runs in a process of its own: the suite's is tied to the test database, and caches its editions.
"""

import json
from datetime import datetime, timedelta
from pathlib import Path

import time_machine
from django.core.management import call_command
from django.db import transaction
from django.test import Client

from accounts.models import User
from dispatch.models import Case, Decision
from protocols.editions import rulebook_of
from protocols.engine.triage import evaluate

from .program import Program
from .stored import readings_of

PAGES = ("", "console/", "desk/", "paperwork/", "reconstruction/", "files/")


def report(release, output):
    readings = readings_of(Path(release))
    moment = datetime.fromisoformat(readings["moment"])
    with time_machine.travel(moment, tick=False), transaction.atomic():
        found = {"said": _said(readings), "pages": _pages(), "decisions": _decisions()}
        # These looks are logged with a time before the last seal, which would pass for forgery.
        transaction.set_rollback(True)
    with time_machine.travel(moment + timedelta(days=1)):
        _go_on_working(readings)
    Path(output).write_text(json.dumps(found))


def _said(readings):
    said = {}
    for centre in readings["centres"].values():
        api = Program(centre["token"])
        # A download is an event of its case, which the other readings would then show.
        for path in sorted(centre["said"], key=lambda path: path.endswith("/file/")):
            said[path] = api.read(path)
    return said


def _pages():
    statuses = {}
    for supervisor in User.objects.filter(roles=["supervisor"]):
        browser = Client(SERVER_NAME="localhost", raise_request_exception=False)
        browser.force_login(supervisor)
        for case in Case.objects.filter(centre=supervisor.centre):
            forms = [f"patients/{f.patient.number}/forms/{f.kind}/" for f in case.forms.all()]
            for path in (f"/cases/{case.reference}/{page}" for page in (*PAGES, *forms)):
                statuses[path] = browser.get(path, secure=True).status_code
    return statuses


def _decisions():
    found = {}
    for decision in Decision.objects.select_related("case"):
        proposal = evaluate(rulebook_of(decision.edition_id), decision.made_on)
        found[f"decision {decision.pk} of {decision.case.reference}"] = {
            "stored": {key: getattr(decision, key) for key in ("proposal", "resources", "offered")},
            "today": {
                "proposal": proposal.summary(),
                "resources": proposal.resources_at(decision.level),
                "offered": proposal.offered_at(decision.level),
            },
        }
    return found


def _go_on_working(readings):
    """Add to the chain of each open case, and seal that with the release's key if it had one."""
    for rulebook, centre in readings["centres"].items():
        for case in Case.objects.filter(centre__rulebook=rulebook, state=Case.State.OPEN):
            Program(centre["token"]).post(f"cases/{case.reference}/notes/", {"text": "Upgraded."})
    call_command("seal_audit")
