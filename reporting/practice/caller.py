"""What the simulated caller says, in the reader's language."""

from typing import NamedTuple
from zlib import crc32

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from dispatch.models import Call
from protocols import wording
from protocols.engine import durations
from protocols.engine.rulebook import AGE
from protocols.engine.schema import Fact
from protocols.engine.values import Value

from .scripts import Household, Script, habits
from .truth import Truth


class Reply(NamedTuple):
    words: str
    is_spoken: bool = True
    """False for what the call-taker notices, or learns from someone other than the caller."""


def opening(truth: Truth) -> str:
    signs = [_sign(truth, key) for key in truth.volunteered]
    return " ".join([wording.text(truth.script.opening), *signs])


def _sign(truth: Truth, key: str) -> str:
    if words := truth.script.words_for(key):
        return wording.text(words)
    value, entry = truth.answer(key), truth.book.askable[key]
    if value is not None and key in habits().measures:
        return _value(truth.book.facts[key], value)
    if isinstance(entry, Fact) and value is not True:
        line = {"sign": wording.text(entry.label), "value": wording.value(entry, value)}
        return _("%(sign)s: %(value)s.") % line
    return f"{wording.text(entry.label)}."


def reply(truth: Truth, rulebook: str, name: str) -> Reply | None:
    """To the question behind a field of the console. None for a field that is no question."""
    kind, _dot, key = name.partition(".")
    if name == "case.complaint" or key == truth.book.frame.complaint:
        return Reply(opening(truth))
    if kind not in ("facts", "rows"):
        words = _particulars(truth, rulebook).get(name)
        return Reply(words) if words else None
    entry = truth.book.askable.get(key)
    if entry is None or (isinstance(entry, Fact) and entry.sum_of):
        return None
    if entry.own_judgement and truth.answer(key) is False:
        return Reply(_("This is yours to judge. If nothing points to it, answer no."), False)
    return answer(truth, key)


def answer(truth: Truth, key: str) -> Reply:
    entry, value = truth.book.askable[key], truth.answer(key)
    is_code = isinstance(entry, Fact) and entry.type == "code"
    is_spoken = not (entry.own_judgement or is_code)
    words = wording.text(truth.script.words_for(key))
    if value is None:
        return Reply(_("I don’t know, I couldn’t tell you."), is_spoken)
    if isinstance(entry, Fact) and not isinstance(value, bool):
        return Reply(words or _value(entry, value), is_spoken)
    if value and not words and key in truth.book.nodes:
        words = _grounds(truth, key)
    if words or not is_spoken:
        return Reply(f"{wording.yes_no(value)}. {words}".strip(), is_spoken)
    if value:
        return Reply(_pick(key, [_("Yes."), _("Yes, that’s right."), _("Yes, exactly.")]))
    return Reply(_pick(key, [_("No."), _("No, not at all.")]))


def _grounds(truth: Truth, row: str) -> str:
    """The script's words for the signs that make a row hold. The age is no sign."""
    signs = [key for key in truth.grounds(truth.book.nodes[row]) if key != AGE]
    said = [wording.text(truth.script.words_for(key)) for key in signs]
    return " ".join(dict.fromkeys(filter(None, said)))


def _value(fact: Fact, value: Value) -> str:
    if words := habits().says.get(fact.key, {}).get(str(value)):
        return wording.text(words)
    spoken = _duration(str(value)) if fact.type == "duration" else wording.value(fact, value)
    if sentence := habits().measures.get(fact.key):
        return wording.text(sentence).format(value=spoken, number=wording.typed_value(fact, value))
    if fact.key == AGE or fact.type in ("text", "code"):
        return f"{spoken}."
    return _("I’d say %(value)s.") % {"value": spoken[:1].lower() + spoken[1:]}


def _duration(iso: str) -> str:
    """With every unit in full: nobody says "min"."""

    def said(unit: str, amount: float) -> str:
        count, number = int(amount), {"number": wording.number(amount)}
        if unit == "minutes":
            return ngettext("%(number)s minute", "%(number)s minutes", count) % number
        if unit == "seconds":
            return ngettext("%(number)s second", "%(number)s seconds", count) % number
        return wording.duration(f"P{'T' * (unit == 'hours')}{amount:g}{unit[0].upper()}")

    return " ".join(said(unit, amount) for unit, amount in durations.parts(iso).items())


def _pick(key: str, ways: list[str]) -> str:
    """The same question always gets the same words."""
    return ways[crc32(key.encode()) % len(ways)]


def household(script: Script, rulebook: str) -> Household:
    known = habits().households
    homes = known.get(rulebook) or next(iter(known.values()))
    return homes[crc32(script.key.encode()) % len(homes)]


def _particulars(truth: Truth, rulebook: str) -> dict[str, str]:
    script, usual = truth.script, habits()
    home = household(script, rulebook)
    caller = script.caller or usual.caller
    is_patient = script.relation == Call.Relation.PATIENT
    patient = _("The name is %(name)s.") % {
        "name": caller if is_patient else script.patient or usual.patient
    }
    place = _("It’s at %(address)s, in %(municipality)s.") % home.model_dump()
    relation = wording.text(usual.relations.get(script.relation))
    return {
        "case.address": place,
        "case.municipality": place,
        "case.access_notes": _("Nothing special, the door will be open."),
        "call.phone": _("You can reach me on %(phone)s.") % {"phone": home.phone},
        "call.caller_name": _("My name is %(name)s.") % {"name": caller},
        "call.relation": _("It’s for me.") if is_patient else relation,
        "patient.family_name": patient,
        "patient.given_name": patient,
        "patient.birth_date": _("I can’t think of the date just now. I can tell you the age."),
    }
