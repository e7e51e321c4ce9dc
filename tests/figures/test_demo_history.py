from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from accounts.models import User
from audit import seals
from dispatch.actions.cases import open_case
from dispatch.models import Case, Engagement
from protocols.engine import files
from protocols.engine.answers import Answers, merge
from protocols.engine.triage import evaluate
from reporting.figures import upkeep
from reporting.figures.models import CaseFigures, PatientFigures
from tests.audit.sealing import faults, folder  # noqa: F401
from vigie.demo import history


def test_history_is_closed_out_of_the_way_and_added_once(folder, monkeypatch):  # noqa: F811
    seals.seal_all(folder)
    plan = history.plans()["be"] | {"cases": 2}
    monkeypatch.setattr(history, "plans", lambda: {"be": plan})
    for _ in range(2):
        history.add(seconds=60)
    assert faults() == {}

    # Two for each Belgian centre.
    old = Case.objects.filter(state="closed", closed_at__lt=timezone.now() - timedelta(days=1))
    assert old.count() == 4
    assert not Engagement.objects.filter(ended_at=None).exists()
    upkeep.catch_up()
    assert CaseFigures.objects.filter(to_decision__gt=0).count() == 4


def test_history_excuses_no_other_backdated_entry(folder, taker):  # noqa: F811
    seals.seal_all(folder)
    with time_machine.travel(timezone.now() - timedelta(hours=1)):
        forged = open_case(taker)
    history.add(seconds=60)
    assert list(faults()) == [forged.audit_subject]


def test_every_invented_call_leads_to_a_proposal():
    for key, plan in history.plans().items():
        book = files.shipped(key)
        for call in plan["calls"]:
            assert evaluate(book, merge(book, Answers(), history.answers_to(call))).level, call


@pytest.mark.slow
def test_the_french_centre_gets_outcomes_though_it_has_an_old_case(folder, monkeypatch):  # noqa: F811
    taker = User.objects.get(username="fr.call_taker")
    with time_machine.travel(timezone.now() - timedelta(hours=31)):
        open_case(taker, {"address": "1 rue Haute"})
    seals.file_newest(folder)
    seals.sign_waiting(folder, {"reason": "A story of the demo."})
    plan = history.plans()["fr"] | {"cases": 25}
    monkeypatch.setattr(history, "plans", lambda: {"fr": plan})
    history.add(seconds=120)
    upkeep.catch_up()
    assert CaseFigures.objects.filter(centre=taker.centre).count() == 26
    assert {"under", "agreed"} <= set(PatientFigures.objects.values_list("verdict", flat=True))
