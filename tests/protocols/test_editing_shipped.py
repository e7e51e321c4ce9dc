"""The editor with each shipped rulebook."""

import json

import pytest
from django.http import QueryDict

from dispatch.actions.cases import open_case
from dispatch.actions.triage import decide, record_answers
from protocols.actions import drafting, publish_rulebook
from protocols.editions import rulebook_in_force
from protocols.editor import conditions, controls
from protocols.editor.forms import EntryForm
from protocols.editor.places import Spot
from protocols.engine import files
from protocols.engine.answers import Answers, merge
from protocols.engine.conditions import Joined, Unless
from protocols.engine.drafts import FRAME, as_text, normalised, part, shape_of
from protocols.engine.errors import AnswerError
from protocols.engine.logic import possible
from protocols.engine.shapes import Kind, fields_of
from protocols.engine.triage import evaluate
from protocols.models import Draft
from tests.protocols.drafting import approve, draft_of, staff_of

pytestmark = pytest.mark.slow


def entries(shape, content, above=""):
    """The path of each entry, with its kind: the list that it is in, and the fields that it has."""
    yield above.rstrip("."), (above.split(".")[-3:-2], sorted(content))
    for field in fields_of(shape).values() if shape else ():
        for n, item in enumerate(content.get(field.name, []) if field.kind is Kind.LIST else ()):
            yield from entries(field.item, item, f"{above}{field.name}.{n}.")


def one_of_each_kind(book):
    places = {}
    for number in (FRAME, *book.protocols):
        for path, kind in entries(shape_of(number), part(book, number)):
            places.setdefault(str(kind), (number, path))
    return list(places.values())


def flat(test, by=None):
    if not isinstance(test, Joined):
        return frozenset([test])
    parts = frozenset().union(*(flat(part, test.by) for part in test.parts))
    return parts if test.by == by else frozenset([(test.by, parts)])


def equivalent(book, *written):
    one, other = map(book.test, written)
    # The solver gives up on the longest conditions, which only gain or lose brackets.
    if flat(one) == flat(other):
        return True
    return not possible(book, [one, Unless(other)]) and not possible(book, [other, Unless(one)])


@pytest.mark.parametrize("key", files.shipped_keys())
def test_saving_an_entry_unchanged_changes_nothing(key):
    book = files.shipped(key)
    for number, path in one_of_each_kind(book):
        content = part(book, number)
        data = QueryDict(mutable=True)
        for name, control in EntryForm(book, Spot(number, content, path)).controls.items():
            data.setlist(name, [typed.replace("\n", "\r\n") for typed in control.typed])
            # A control is read only once it is edited, and must then keep the rest of its value.
            if not isinstance(control, controls.Condition | controls.Bound | controls.Number):
                read, stored = (as_text(side or "") for side in (control.read(), control.stored))
                assert read == stored, (number, path, name)
        saved = EntryForm(book, Spot(number, content, path), data).content()
        assert normalised(number, saved) == content, (number, path)


@pytest.mark.parametrize("key", files.shipped_keys())
def test_the_builder_keeps_the_meaning_of_every_condition(key):
    book = files.shipped(key)
    written = [c for node in book.nodes.values() for c in (node.row.when, node.row.also_when)]
    written += [prompt.when for protocol in book.protocols.values() for prompt in protocol.prompts]
    written += [resource.offer_when for resource in book.frame.resources]
    for condition in filter(None, written):
        rebuilt = conditions.from_tree(book, conditions.to_tree(condition))
        assert equivalent(book, condition, rebuilt), condition


@pytest.mark.parametrize(
    ("key", "number"), [pytest.param("fr", "COVID", marks=pytest.mark.slow), ("qc", "02")]
)
def test_every_page_opens(client, staff, centre, key, number):
    book, editor = files.shipped(key), staff("protocol_editor")
    publish_rulebook(None, centre, book, "")
    client.force_login(editor)
    places = one_of_each_kind(book)
    contents = {n: part(book, n) for n in (number, *dict(places))}
    amendment = drafting.start_amendment(editor, centre, contents)
    drafts = {draft.number: draft.get_absolute_url() for draft in amendment.drafts}
    pages = [f"/admin/rulebook/{page}" for page in ("", "import/", f"history/{number}/")]
    pages += [amendment.get_absolute_url() + page for page in ("", "review/")]
    pages += [*drafts.values(), f"{drafts[number]}tree/"]
    pages += [f"{drafts[n]}entry/?at={path}" for n, path in places]
    assert {page for page in pages if client.get(page).status_code != 200} == set()
    assert all("form" in client.post(f"{url}preview/").json() for url in drafts.values())
    export = files.Import("export.yaml", client.get("/admin/rulebook/export/").content)
    assert drafting.differing(centre, export.frame, export.protocols) == {}


def test_the_preview_says_what_is_offered_first(client, staff):
    client.force_login(editor := staff("medical_director", "fr"))
    draft = draft_of(editor, "COVID", "COVID.doubt", resources=["sssm"], offer_first=["sssm"])
    trial = {"trial-facts": json.dumps({"operator_doubt": True, "smur_station": True})}
    preview = client.post(f"{draft.get_absolute_url()}preview/", trial).json()
    assert "SSSM" in preview["panels"]["why"]


def test_covid_is_retired_put_back_and_copied_for_another_outbreak(client, centre, taker):
    publish_rulebook(None, centre, files.shipped("fr"), "")
    client.force_login(staff_of(centre, "protocol_editor"))

    def publish(page, **asked):
        assert client.post(f"/admin/rulebook/{page}", asked).status_code == 302
        approve(Draft.objects.latest("pk").amendment)
        return rulebook_in_force(centre.pk)

    def triage(number):
        case = open_case(taker)
        record_answers(taker, case, {"protocols": [number], "facts": {"feverish": True}})
        proposal = decide(taker, case, "P2").proposal
        return proposal["level"], proposal["matched"]

    book = publish("", edit="COVID", retiring="")
    with pytest.raises(AnswerError, match="no protocol"):
        merge(book, Answers(), {"protocols": ["COVID"]})

    book = publish("history/COVID/", restore=1)
    assert (book.versions["COVID"], book.protocols["COVID"]) == (
        2,
        files.shipped("fr").protocols["COVID"],
    )
    assert triage("COVID") == ("P2", ["COVID.symptom"])

    publish("", create="", number="H5N1", title="Bird flu", copy="COVID")
    book = publish("", edit="COVID", retiring="")
    level, (row,) = triage("H5N1")
    assert (level, book.nodes[row].protocol) == ("P2", "H5N1")
    well = {"risk_zone": True, "respiratory_signs": False, "feverish": False}
    at_home = evaluate(book, merge(book, Answers(), {"protocols": ["H5N1"], "facts": well}))
    assert (at_home.level, at_home.actions) == ("P3", ["callback"])
