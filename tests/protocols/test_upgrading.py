"""A centre that runs a released rulebook is offered the one that Vigie now ships."""

import random
import tarfile
from copy import deepcopy
from pathlib import Path

import pytest

from audit.conflicts import Conflict
from dispatch.actions.cases import open_case
from dispatch.actions.triage import decide, record_answers
from protocols.actions import publish_rulebook, review
from protocols.actions.upgrading import draft_upgrade
from protocols.editions import rulebook_in_force
from protocols.editor.difference import Difference
from protocols.engine import files, upgrading
from protocols.engine.checks import problems
from protocols.engine.drafts import FRAME, DraftFrame, DraftProtocol, DraftRulebook
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Frame, Protocol
from protocols.waiting import waiting_for
from reporting.oversight.moments import rerun
from tests.replay.test_replay import replayed

from .drafting import changed, entry

pytestmark = pytest.mark.slow

RELEASE = "6570599"
RECORDED = sorted(Path(__file__).parents[1].glob("releases/data/*/rulebooks.tar.xz"))
WELL = {"consciousness": "alert", "breathing": "normal", "circulation": "normal"}
NEWBORN = {"protocols": ["072"], "facts": WELL | {"age": "P10D", "temperature": 39, "pain": 3}}


def old_parts(key="be", release=RELEASE):
    return deepcopy(upgrading.released(key)[release])


def book_of(parts):
    protocols = [Protocol.model_validate(c) for number, c in parts.items() if number != FRAME]
    return Rulebook(Frame.model_validate(parts[FRAME]), protocols)


def upgraded(parts):
    offer = upgrading.offer(book_of(parts))
    return {n: content for n, content in (parts | offer.contents).items() if content}, offer


def faults(parts):
    protocols = [DraftProtocol.model_validate(c) for n, c in parts.items() if n != FRAME]
    book = DraftRulebook(DraftFrame.model_validate(parts[FRAME]), protocols)
    return [str(problem) for problem in problems(book, warn_about=()) if problem.blocks]


@pytest.mark.slow
@pytest.mark.parametrize("archive", RECORDED, ids=lambda path: path.parent.name)
def test_each_releases_rulebooks_are_kept_and_upgrade_to_exactly_what_is_shipped(archive, tmp_path):
    with tarfile.open(archive) as tar:
        tar.extractall(tmp_path)
    found = list(tmp_path.rglob("rulebook.yaml"))
    assert found
    for path in found:
        parts = upgrading.parts_of(files.load(path.parent))
        assert upgrading.released(path.parent.name)[archive.parent.name] == parts
        result, offer = upgraded(parts)
        assert result == upgrading.parts_of(files.shipped(path.parent.name))
        assert offer.declined == {}


def test_a_centre_on_the_shipped_rulebook_is_offered_nothing_whatever_it_edited(be):
    parts = upgrading.parts_of(be)
    parts["026"] = old_parts()["026"]
    assert upgrading.offer(book_of(parts)) is None


def test_edits_are_kept_beside_corrections_to_the_same_protocol():
    parts = old_parts()
    parts["026"] = changed(parts["026"], "026.mild", level="7")
    parts["007"]["keywords"]["fr"].append("nacelle")
    parts["000"]["advice"].append({"text": {"fr": "Le nôtre"}})
    parts[FRAME] = changed(parts[FRAME], "callback", after="PT2M")
    parts["800"] = {"format": 1, "number": "800", "title": {"fr": "Le nôtre"}}
    del parts["077"], parts["034"]
    for content in parts.values():
        if "034" in content.get("related", ()):
            content["related"].remove("034")

    result, offer = upgraded(parts)
    assert entry(result["026"], "026.mild")["level"] == "7"
    assert "diabetes" in str(entry(result["026"], "026.sudden.secure")["when"])
    assert ("nacelle" in result["007"]["keywords"]["fr"], "8" in result["007"]["avoid_levels"]) == (
        True,
        True,
    )
    assert {"text": {"fr": "Le nôtre"}} in result["000"]["advice"]
    assert (entry(result[FRAME], "callback")["after"], result[FRAME]["safety_net"]) == (
        "PT2M",
        "NET",
    )
    assert ("800" in result, "077" in result, offer.declined) == (True, False, {})
    assert faults(result) == []


def test_where_both_changed_the_same_thing_the_centres_text_stays_and_the_other_is_kept_to_show():
    parts, ours = old_parts(), {"pulse": {"over": "130"}}
    parts["000"] = changed(parts["000"], "000.shock", also_when=ours)
    result, offer = upgraded(parts)
    assert entry(result["000"], "000.shock")["also_when"] == ours
    assert entry(result["000"], "000.shock")["review"] == entry(parts["000"], "000.shock")["review"]
    assert list(offer.declined) == ["000"]
    assert "45" in str(entry(offer.declined["000"], "000.shock")["also_when"])


def test_a_centres_own_protocol_is_never_taken_for_the_net():
    own = {"format": 1, "number": "NET", "title": {"fr": "Nettoyage"}}
    result, offer = upgraded(old_parts() | {"NET": own})
    assert (result["NET"], "safety_net" in result[FRAME], list(offer.declined)) == (
        own,
        False,
        ["NET"],
    )


def test_a_reworded_line_of_advice_is_never_lost_nor_doubled():
    chance, parts, reworded = random.Random(16), old_parts(), {}
    for number, content in parts.items():
        if content.get("advice"):
            text = chance.choice(content["advice"])["text"]
            text["fr"] = reworded[number] = f"Nos mots pour {number}"
    result, _offer = upgraded(parts)
    for number, words in reworded.items():
        assert [line["text"]["fr"] for line in result[number]["advice"]].count(words) == 1


@pytest.fixture
def director(staff):
    """Of a centre that runs the last release's rulebook, with one edit that clashes."""
    director, parts = staff("medical_director"), old_parts()
    parts["000"] = changed(parts["000"], "000.shock", also_when={"pulse": {"over": "133"}})
    publish_rulebook(None, director.centre, book_of(parts), "")
    return director


def test_the_offer_goes_through_difference_replay_and_publication(director, taker, client):
    before = open_case(taker)
    record_answers(taker, before, NEWBORN)
    decision = decide(taker, before, "7")
    client.force_login(director)
    assert "ships a newer rulebook" in client.get("/protocols/").text

    url = client.post("/admin/rulebook/", {"upgrade": ""}).url
    amendment = draft_upgrade(director)
    assert (url, waiting_for(director).is_outdated) == (amendment.get_absolute_url(), False)
    assert not rulebook_in_force(director.centre_id).flags
    assert replayed(director, amendment.drafts.first()).tally["levels"] == {"7": {"4": 1}}
    page = client.get(f"{url}review/").text
    assert "own edit was kept" in page
    assert "Only words change" in page
    assert "a new red flag would also be asked: 1" in page

    review.publish(director, review.submit(director, amendment), "Agreed")
    assert record_answers(taker, open_case(taker), NEWBORN).proposed_level == "4"
    assert record_answers(taker, before, {"facts": {"pain": 4}}).proposed_level == "7"
    assert [(again.level, again.differences) for again in rerun([decision])] == [("7", [])]
    with pytest.raises(Conflict, match="no newer rulebook"):
        draft_upgrade(director)


def test_an_offer_that_was_discarded_stops_calling_but_can_be_taken_up(director, client):
    discarded = review.discard(director, draft_upgrade(director))
    client.force_login(director)
    assert "ships a newer rulebook" not in client.get("/protocols/").text
    assert "Prepare the drafts" in client.get("/admin/rulebook/").text
    assert draft_upgrade(director) != discarded


@pytest.mark.parametrize(
    ("change", "reach"),
    [
        ({"review": {"en": "A point"}}, "Only the points change"),
        ({"question": {"en": "Is it so?"}}, "Only words change"),
        ({"level": "2"}, "Rules change"),
    ],
)
def test_the_difference_says_how_far_a_change_reaches(be, change, reach):
    parts = upgrading.parts_of(be)
    parts["063"]["rows"][0] |= change
    (part,) = Difference(be, book_of(parts), ["063"]).parts
    assert part.reach == reach
