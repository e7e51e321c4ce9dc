"""The number that a patient is told to call is the centre's own."""

import pytest

from accounts.actions import update_centre
from dispatch.actions.triage import record_answers
from protocols.engine import files

from .samples import REFUSAL


@pytest.mark.parametrize(
    ("settings_of_centre", "words"),
    [
        ({"phone_region": "CA"}, "appelez le 911."),
        ({"phone_region": "BE"}, "appelez le 112."),
        ({"phone_region": "FR"}, "appelez le 15 ou le 112."),
        ({"emergency_number": "144, 112"}, "appelez le 144 ou le 112."),
    ],
)
def test_on_a_refusal(staff, centre, sign, printed, settings_of_centre, words):
    update_centre(staff("administrator"), centre, settings_of_centre)
    sign("refusal", REFUSAL | {"language": "fr"})
    assert words in " ".join(printed("refusal", "patient").split())


def test_on_the_screens_and_in_the_api(staff, centre, taker, case, client, api):
    update_centre(staff("administrator"), centre, {"emergency_number": "144"})
    record_answers(taker, case, {"facts": {"circulation": "arrest"}})
    client.force_login(taker)
    console = case.get_absolute_url() + "console/"
    texts = [client.get(path).text for path in (console, "/protocols/000/")]
    texts += [api.get("/api/v1/protocols/000/").text]
    assert all("call 144 again" in text and "{emergency_number}" not in text for text in texts)
    assert "call 144 back" in api.get("/api/v1/rulebook/").text


@pytest.mark.parametrize("key", files.shipped_keys())
def test_no_shipped_advice_names_a_number_itself(key):
    book = files.shipped(key)
    texts = [prompt.text for protocol in book.protocols.values() for prompt in protocol.advice]
    texts += [step for card in book.cards.values() for step in card.steps]
    named = ("112", "911", "le 15", "dial 15")
    assert [t for text in texts for t in text.values() if any(n in t for n in named)] == []
