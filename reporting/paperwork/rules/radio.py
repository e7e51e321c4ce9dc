"""A bilan as it is said on the radio. It never gives the patient's name.

The sentences are in fixtures/paperwork/speech.yaml. static/paperwork/radio.js puts them together
in the same way for a phone with no network, and a test holds the two equal.
"""

from collections.abc import Iterable, Iterator
from functools import cache

from django.utils.translation import get_language
from pydantic import TypeAdapter

from protocols import wording
from protocols.engine import durations
from reporting.paperwork.layout import Values, Words, load
from reporting.paperwork.local import filled
from reporting.paperwork.sheet import Sheet, known

from .transport import destination

ASSESSMENT = (
    *("haemorrhage", "consciousness", "airway", "breathing", "circulation"),
    *("fainted", "drunk"),
)
# A function is not called normal while one of its signs is alarming.
SIGNS_OF = {
    "breathing": ["breathing_rate", "spo2"],
    "circulation": ["pulse", "systolic"],
    "consciousness": ["gcs"],
}
NORMAL = ("normal", "alert")
HISTORY = ("illnesses", "hospital_stays", "treatments", "allergies")


@cache
def _speech() -> dict[str, dict[str, str]]:
    return TypeAdapter(dict[str, Words]).validate_python(load("speech"))


def phrases() -> dict[str, str]:
    return {key: _phrase(key) for key in _speech()}


def _phrase(key: str, **values: object) -> str:
    """Empty where there is nothing to say, as of an airway that is clear."""
    words = _speech().get(key, {})
    return filled(words.get((get_language() or "en")[:2], ""), values)


def injury(entry: Values) -> str:
    sides = {name: _phrase(f"{name}.{entry['side']}") for name in ("side", "side_f", "where")}
    region = _phrase(f"region.{entry['region']}", **sides) or "…"
    words = _phrase(f"nature.{entry['nature'] or 'blank'}", region=region)
    return _phrase("complicated", injury=words) if entry["complicated"] == "yes" else words


def text(sheet: Sheet, message: str, alarming: bool) -> str:
    """`message` is one of IPOPS 11's, or `plain` where that does not apply."""
    return "\n".join(filter(None, _Speaker(sheet).lines(message, alarming)))


class _Speaker:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.sex = sheet["sex"] if sheet["sex"] in ("male", "female") else "other"

    def say(self, key: str, **values: object) -> str:
        agreeing = {name: _phrase(f"{name}.{self.sex}") for name in ("He", "him", "e")}
        return _phrase(key, **agreeing, **values)

    def listing(self, key: str, parts: Iterable[str]) -> str:
        *first, last = list(filter(None, parts)) or [""]
        joined = f"{', '.join(first)}{_phrase('and')}{last}" if first else last
        return joined and self.say(key, list=joined)

    def quoting(self, key: str) -> str:
        typed = known(self.sheet[key])
        return self.say(key, text=_unpunctuated(typed)) if typed else ""

    def lines(self, message: str, alarming: bool) -> Iterator[str]:
        sheet, call = self.sheet, message.partition("_")[0]
        unit = sheet.units.get(sheet["unit"], "…")
        yield self.say(f"call.{call}", control=sheet.local.word("control"), unit=unit)
        if alarming:
            yield sheet.local.word("radio_alarm")
        story = known(sheet["circumstances"])
        opening = [self.person(), f"{_unpunctuated(story)}." if story else ""]
        # IPOPS 11 starts the message for minor trauma with the accident.
        yield from reversed(opening) if message == "simplified_trauma" else opening
        if call != "simplified":
            yield from self.assessment()
        yield self.listing("injuries", map(injury, sheet["injuries"] or []))
        if call != "simplified":
            yield from self.details()
        yield self.quoting("doctor_name")
        yield self.ending(call)

    def person(self) -> str:
        sheet = self.sheet
        is_child = sheet.age is not None and sheet.age < sheet.limits.adult_age
        who = self.say(f"{'child' if is_child else 'adult'}.{self.sex}")
        return self.say("person", who=who, age=_age(sheet.exact_age))

    def assessment(self) -> Iterator[str]:
        sheet = self.sheet
        causes = known(sheet["mechanism"]) or []
        yield self.listing("mechanism", (self.say(f"mechanism.{key}") for key in causes))
        last = self.alarming_in(sheet.readings()[-1]) if sheet.readings() else {}
        belied = [key for key, signs in SIGNS_OF.items() if last.keys() & set(signs)]
        told = [key for key in ASSESSMENT if key not in belied or sheet[key] not in NORMAL]
        yield self.listing("state", (self.say(f"{key}.{sheet[key]}") for key in told))
        unassessed = [key for key in ASSESSMENT if sheet[key] == "not_assessable"]
        yield self.listing("unassessed", (self.say(f"unassessed.{key}") for key in unassessed))
        yield self.say(f"injured.{sheet['injured']}")

    def details(self) -> Iterator[str]:
        sheet = self.sheet
        yield self.quoting("pain")
        spoken = (self.listing("vitals", self.signs(reading)) for reading in sheet.readings())
        yield from list(filter(None, spoken))[-1:]
        earlier = map(self.alarming_in, sheet.readings()[:-1])
        yield self.listing("earlier", (sign for one in earlier for sign in self.signs(one)))
        told = {key: "none" if sheet.says_none(key) else sheet[key] for key in HISTORY}
        if all(value == "none" for value in told.values()):
            yield self.say("history.none")
        else:
            for key, value in told.items():
                yield self.quoting(key) if known(value) else self.say(f"{key}.{value}")
        time = (sheet["tourniquet_at"] or "")[11:16] or "…"
        done = known(sheet["actions"]) or []
        yield self.listing("actions", (self.say(f"actions.{key}", time=time) for key in done))
        yield self.quoting("wish")

    def alarming_in(self, reading: Values) -> Values:
        signs = self.sheet.layout.fields["vitals"].fields
        return {s.key: reading[s.key] for s in signs if self.sheet.is_alarming(s, reading[s.key])}

    def signs(self, reading: Values) -> Iterator[str]:
        for sign in self.sheet.layout.fields["vitals"].fields:
            if sign.type == "time" or known(reading.get(sign.key)) is None:
                continue
            value = wording.number(sign.shown(reading[sign.key]))
            if sign.key == "systolic" and known(reading.get("diastolic")) is not None:
                value = self.say("vitals.over", high=value, low=reading["diastolic"])
            yield self.say(f"vitals.{sign.key}", value=value, unit=sign.unit)

    def ending(self, call: str) -> str:
        sheet = self.sheet
        outcome, hospital = sheet["outcome"], destination(sheet.content)
        if outcome in ("left", "refusal", "deceased"):
            return self.say(f"outcome.{outcome}")
        if hospital and (call != "complete" or sheet["chosen_by"] == "samu"):
            return self.say(f"outcome.{outcome}", hospital=sheet.hospitals[hospital].name)
        return self.say("outcome.waiting") if call == "complete" else ""


def _unpunctuated(typed: str) -> str:
    return " ".join(typed.split()).rstrip(" .")


def _age(age: str | None) -> str:
    if age is None:
        return _phrase("age.unknown")
    if age in ("P0Y", "P1Y"):
        return _phrase("age.baby")
    days = durations.seconds(age) / durations.DAY
    for name, length in (("years", 365.25), ("months", 365.25 / 12), ("days", 1)):
        # A thousandth makes up for the rounding of a month's length.
        if (count := int(days / length + 0.001)) >= 2:
            return _phrase(f"age.{name}", count=count)
    return _phrase("age.day")
