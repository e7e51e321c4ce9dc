"""An accepted refusal of transport, as a declaration with its signatures."""

import re
from dataclasses import asdict

from django.utils import translation
from django.utils.translation import gettext as _

from accounts import emergency
from accounts.models import User
from reporting.paperwork import rules
from reporting.paperwork.rules.bilan import alarms
from reporting.paperwork.rules.refusal import bilans_of, signers
from reporting.paperwork.rules.verdict import Finding
from reporting.paperwork.sheet import Sheet

from .parts import Data, closing, lines, patient, remarks, whole_form

_DETERMINER = re.compile(r"^(?:(?:son|sa|mon|ma|le|la|une?) |l['’])", re.IGNORECASE)
# A French word before which "de" is elided. Few relations or trades start with an aspirated h.
_ELIDES = re.compile(r"[aeiouàâéèêîïôœû]|h(?!aut|and|ockey|ors)", re.IGNORECASE)


def as_a(relation: str) -> str:
    """The capacity in which someone signs, with the elision that French needs."""
    relation = _DETERMINER.sub("", relation.strip())
    if not relation[1:2].isupper():
        relation = relation[:1].lower() + relation[1:]
    words = _("in the capacity of %(relation)s")
    if _ELIDES.match(relation):
        words = words.replace(" de %", " d’%")
    return words % {"relation": relation}


def data(actor: User, sheet: Sheet) -> Data:
    declaration = _declaration(sheet)
    with translation.override(sheet["language"] or sheet.centre.language):
        as_signed = f"{_declaration(sheet)} {_not_final(sheet)}"
    findings = remarks(sheet, rules.judge(sheet))
    if signs := [sign for bilan in bilans_of(sheet.form.patient) for sign in alarms(bilan)]:
        findings.append(Finding(_("Warning signs"), list(dict.fromkeys(signs)), "bad"))
    return {
        "patient": patient(sheet),
        "findings": list(map(asdict, findings)),
        "declaration": {"title": _("Declaration"), "text": declaration},
        # The archive also keeps the very words that were signed.
        "as_signed": not as_signed.startswith(declaration)
        and {"title": _("As it was shown for signing"), "text": as_signed},
        "not_final": _not_final(sheet),
        "advice": {
            "title": _("Advice and risks"),
            "lines": lines(
                sheet, "advised_by", "adviser", "advice", "risks", "bilan_sent_at", "doctor_contact"
            ),
        },
        "capacity": {
            "title": _("Findings of the crew"),
            "lines": lines(sheet, "care_needed", "guardianship", "impaired", "not_signed_why"),
        },
        "made": _made(sheet),
        "signatures": _signatures(sheet),
        "closing": closing(actor, sheet),
    }


def _declaration(sheet: Sheet) -> str:
    key = "declaration" if "patient" in signers(sheet) else "attestation"
    name = sheet.name or _("name unknown")
    return sheet.local.word(key, name=name, born=sheet.say("birth_date"))


def _not_final(sheet: Sheet) -> str:
    return sheet.local.word("not_final", number=emergency.number_of(sheet.centre))


def attempt(actor: User, sheet: Sheet) -> Data:
    """A phone with no network may have taken signatures, not knowing of the obstacle."""
    signed = {"signatures": _signatures(sheet)} if sheet.form.signatures else {}
    return whole_form(actor, sheet) | signed


def _made(sheet: Sheet) -> str:
    day, _space, hour = sheet.say("refused_at").partition(" ")
    values = {"place": sheet.case.full_address, "day": day, "hour": hour}
    if values["place"]:
        return _("Refusal stated on %(day)s at %(hour)s, at this place: %(place)s.") % values
    return _("Refusal stated on %(day)s at %(hour)s.") % values


def _signatures(sheet: Sheet) -> list[Data]:
    witness = ""
    if sheet["witness"] == "person":
        witness = f"{sheet['witness_name']}, {as_a(sheet.say('witness_role'))}"
    elif sheet["witness"] == "officer":
        number = _("Service number %(number)s") % {"number": sheet["witness_number"]}
        witness = f"{number}, {sheet['witness_corps']}"
    boxes = (
        ("patient", sheet.local.word("patient"), sheet.name, _("Would not sign")),
        ("chief", sheet.local.word("chief"), sheet["chief"], ""),
        ("witness", _("The witness"), witness, _("No witness")),
    )
    return [
        {
            "role": role,
            "name": name,
            "strokes": sheet.form.signatures.get(who, []),
            "instead": _("Signed on the paper original") if who in signers(sheet) else absent,
        }
        for who, role, name, absent in boxes
    ]
