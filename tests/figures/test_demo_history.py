from datetime import timedelta

from django.utils import timezone

from dispatch.models import Case, Engagement
from protocols.engine import files
from protocols.engine.answers import Answers, merge
from protocols.engine.triage import evaluate
from reporting.figures import upkeep
from reporting.figures.models import CaseFigures
from vigie.demo import history


def test_history_is_closed_out_of_the_way_and_added_once(centre, monkeypatch):
    monkeypatch.setitem(history.plans()["be"], "cases", 5)
    assert [history.add_case(centre) is None for _ in range(6)] == [False] * 5 + [True]

    old = Case.objects.filter(state="closed", closed_at__lt=timezone.now() - timedelta(days=1))
    assert old.count() == 5
    assert not Engagement.objects.filter(ended_at=None).exists()
    upkeep.catch_up()
    assert CaseFigures.objects.filter(to_decision__gt=0).count() == 5


def test_every_invented_call_leads_to_a_proposal():
    for key, plan in history.plans().items():
        book = files.shipped(key)
        for call in plan["calls"]:
            assert evaluate(book, merge(book, Answers(), history.answers_to(call))).level, call
