import json

import pytest
from django.http import QueryDict

from protocols.editor import conditions
from protocols.editor.difference import Difference
from protocols.editor.forms import EntryForm
from protocols.editor.places import Spot
from protocols.engine import schema
from protocols.engine.conditions import Unless
from protocols.engine.drafts import FRAME, part
from protocols.engine.logic import possible
from protocols.engine.rulebook import Rulebook
from protocols.engine.shapes import Kind, fields_of
from protocols.models import Draft
from tests.protocols.drafting import approve, changed, draft_of, entry, pain_from

PAIN = "rows.9.rows.0"


@pytest.fixture
def editor(client, staff):
    client.force_login(user := staff("protocol_editor"))
    return user


@pytest.fixture
def draft(editor):
    return draft_of(editor, "033")


@pytest.fixture
def form(client):
    """Open an entry's form. The result submits it as a browser would, with some fields changed."""

    def open_form(draft, path):
        url = f"{draft.get_absolute_url()}entry/?at={path}"
        page = client.get(url).context
        shown = {name: control.typed for name, control in page["form"].controls.items()}
        return lambda **typed: client.post(url, shown | {"revision": page["revision"]} | typed)

    return open_form


def stored(draft):
    draft.refresh_from_db()
    return draft.content


def pain_test(value):
    return json.dumps({"fact": "pain", "comparison": "at_least", "values": [value]})


def paths(shape, content, above=""):
    yield above.rstrip(".")
    for field in fields_of(shape).values() if shape else ():
        for n, item in enumerate(content.get(field.name, []) if field.kind is Kind.LIST else ()):
            yield from paths(field.item, item, f"{above}{field.name}.{n}.")


@pytest.mark.parametrize(("number", "shape"), [(FRAME, schema.Frame), ("016", schema.Protocol)])
def test_every_control_reads_back_what_it_shows(be, number, shape):
    content = part(be, number)
    for path in list(paths(shape, content))[::3]:
        form = EntryForm(be, Spot(number, content, path))
        data = QueryDict(mutable=True)
        for name, control in form.controls.items():
            data.setlist(name, control.typed)
            if name not in (
                "when",
                "also_when",
                "minimum",
                "maximum",
                "points",
                "start",
                "metronome",
            ):
                assert (control.read() or None) == (control.stored or None), (path, name)
        assert EntryForm(be, Spot(number, content, path), data).content() == content


def test_the_builder_keeps_the_meaning_of_every_shipped_condition(be):
    entries = [node.row for node in be.nodes.values()]
    for written in [c for row in entries for c in (row.when, row.also_when) if c]:
        one, other = (
            be.test(written),
            be.test(conditions.from_tree(be, conditions.to_tree(written))),
        )
        assert not possible(be, [one, Unless(other)]), written
        assert not possible(be, [other, Unless(one)]), written


def test_a_bad_entry_names_its_cause_and_keeps_what_was_typed(draft, form):
    page = form(draft, PAIN)(when=pain_test("six"), label=["Très <b>", "", ""])
    assert "“six” is not a number" in page.text
    assert "Très &lt;b&gt;" in page.text
    assert "This is needed" in form(draft, PAIN)(label=["", "", ""]).text
    assert "cannot be read" in form(draft, PAIN)(when="[[").text
    assert "not allowed" in form(draft, PAIN)(label=["\x00", "", ""]).text
    assert Draft.objects.get().revision == 1


def test_two_editors_lose_nothing(client, draft, form):
    first, second, third = form(draft, PAIN), form(draft, PAIN), form(draft, "rows.1")
    first(when=pain_test("6,5"))
    client.post(draft.get_absolute_url(), {"move": "remove:rows.0", "revision": 2})
    assert third(level="2").status_code == 302
    conflict = second(when=pain_test("8"))
    assert conflict.status_code == 409
    assert "<ins>6.5</ins>" in conflict.text
    assert conflict.context["form"].controls["when"].value == pain_test("8")
    assert second(when=pain_test("8"), over=4).status_code == 302
    content = stored(draft)
    assert entry(content, "033.pain.very_strong")["when"] == {"pain": {"at_least": "8"}}
    assert (entry(content, "033.blast")["level"], entry(content, "033.shock")) == ("2", None)


def test_rows_are_added_nested_moved_and_put_back(client, editor, form):
    page = client.post("/admin/rulebook/", {"create": "", "number": "900", "title": "Heat"})
    draft = Draft.objects.get()
    assert page.url == draft.get_absolute_url()

    def move(what):
        client.post(draft.get_absolute_url(), {"move": what})
        rows = stored(draft)["rows"]
        return [[r["label"]["en"] for r in (row, *row.get("rows", []))] for row in rows]

    form(draft, "rows.0")(label=["Groupe", "Groep", "Group"])
    assert "It has no outcome" in client.get(draft.get_absolute_url()).text
    form(draft, "rows.1")(label=["a", "a", "A"], level="2", actions=["police", "", "callback"])
    form(draft, "rows.0.rows.0")(label=["b", "b", "B"], level="5")
    assert move("in:rows.1") == [["Group", "B", "A"]]
    assert move("up:rows.0.rows.1") == [["Group", "A", "B"]]
    assert move("out:rows.0.rows.0") == [["Group", "B"], ["A"]]
    assert move("remove:rows.0") == [["A"]]
    assert move("undo") == [["Group", "B"], ["A"]]
    assert draft.content["rows"][1]["actions"] == ["police", "callback"]
    for bad in ("up:rows.0", "down:rows.9", "remove:title.0", "remove:"):
        assert client.post(draft.get_absolute_url(), {"move": bad}).status_code == 404
    taken = client.post("/admin/rulebook/", {"create": "", "number": "033", "title": "Mine"})
    assert "There is or was a protocol" in taken.text


def test_levels_facts_and_cards_have_forms_too(be, editor, form):
    draft, new = draft_of(editor, FRAME), f"facts.{len(be.facts)}"
    names = ["Durée", "Duur", "Time in the sun"]
    form(draft, new)(label=names, type="duration", unit="hours", minimum="0", maximum="3 days")
    form(draft, "levels.0")(deadline="12 min")
    form(draft, "cards.0.steps.0")(text=["Un", "Een", "One"])
    assert "already in use" in form(draft, "levels.8")(key="1", label=names, colour="#000000").text
    approve(draft.amendment)
    content = stored(draft)
    fact = entry(content, "time_in_the_sun")
    assert (fact["unit"], fact["minimum"], fact["maximum"]) == ("hours", "PT0H", "P3D")
    assert content["levels"][0]["deadline"] == "PT12M"
    assert content["cards"][0]["steps"][0] == {"fr": "Un", "nl": "Een", "en": "One"}


def test_the_preview_follows_what_is_typed_and_saves_nothing(client, draft):
    url = f"{draft.get_absolute_url()}preview/"
    trial = {"trial-facts": json.dumps({"pain": "6", "age": "old"})}
    saved = client.post(url, trial).json()
    assert "<strong>3</strong>" in saved["panels"]["proposal"]
    assert list(saved["refused"]) == ["facts.age"]
    typed = {"label": ["a", "b", "c"], "level": "2", "when": pain_test("6"), "also_when": "null"}
    typed["also_when"] = json.dumps({"by": "all", "parts": []})
    live = client.post(f"{url}?at={PAIN}", trial | typed).json()
    assert "<strong>2</strong>" in live["panels"]["proposal"]
    assert Draft.objects.get().revision == 1


def test_a_faulty_draft_can_still_be_shown_everywhere(client, be, editor):
    faults = {"level": "9", "when": {"mood": True}, "refer": "999", "resources": ["taxi"]}
    draft = draft_of(editor, "033", "033.blast", **faults)
    amendment = draft.amendment.get_absolute_url()
    for page in (draft.get_absolute_url(), amendment, f"{amendment}review/"):
        assert "Unknown fact mood" in client.get(page).text
    for page in ("tree/", "entry/?at=rows.1"):
        assert "taxi" in client.get(draft.get_absolute_url() + page).text
    assert "Unknown level 9" in client.post(f"{draft.get_absolute_url()}preview/").json()["fault"]


def test_the_difference_covers_fields_moves_and_texts(be):
    content = changed(part(be, "033"), "033.blast", level="3")
    rows = content["rows"]
    entry(content, "033.pain")["rows"].append(rows.pop(2))
    content["questions"][0]["text"]["nl"] = "Nieuw"
    content["advice"].pop()
    new = Rulebook(be.frame, {**be.protocols, "033": schema.Protocol(**content)}.values())
    difference = Difference(be, new, ["033"])
    assert [(line.what, line.new) for line in difference.parts[0].lines] == [
        ("Wording (NL)", "Nieuw"),
        ("Removed", ""),
        ("Level", "3 · PIT"),
        ("Group", "Pain"),
    ]
    assert [found.where.item for *_words, found in difference.lowered] == ["033.blast"]


def test_any_two_versions_are_compared_and_going_back_is_a_new_one(client, editor):
    for threshold in (6, 8):
        approve(pain_from(editor, threshold).amendment)
    url = "/admin/rulebook/history/033/"
    assert not client.get(url, {"old": 1, "new": 2}).context["difference"].lowered
    page = client.get(url, {"old": 1, "new": 3})
    assert "<del>7</del>" in page.text
    assert "no longer do" in page.text
    client.post(url, {"restore": 1})
    approve(Draft.objects.latest("pk").amendment)
    assert "No difference" in client.get(url, {"old": 1, "new": 4}).text

    approve(draft_of(editor, FRAME, "3", resources=[]).amendment)
    page = client.get("/admin/rulebook/history/")
    assert [version.number for version in page.context["versions"]] == [2, 1]
    assert "no longer gives a resource" in page.text
