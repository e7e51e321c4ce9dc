"""What the console shows of one patient's triage. It needs no case, so practice shares it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
from typing import Any

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.safestring import mark_safe
from django.utils.translation import get_language, override
from django.utils.translation import gettext as _

from accounts import emergency
from accounts.models import Centre
from dispatch import phones
from dispatch.birth_dates import age_on
from dispatch.models import Call, Patient
from dispatch.steps import evaluate
from protocols import wording
from protocols.advice import advice_for
from protocols.engine import codes
from protocols.engine.answers import Answers
from protocols.engine.readers import score_range
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Danger, Fact, Level
from protocols.engine.triage import Proposal
from protocols.sheets import Sheet, sheet

from .interview import interview_of

FIELDS = {
    "case": ("complaint", "address", "municipality", "access_notes"),
    "call": ("line", "caller_name", "phone", "relation"),
    "patient": ("family_name", "given_name", "sex", "birth_date"),
}
PANELS = (
    "proposal",
    "decided",
    "why",
    "advice",
    "alerts",
    "suggestions",
    "notes",
    "code",
    "step",
    "lead",
    "answered",
    "chosen",
    "reminders",
)
SUGGESTION_KEYS = ("F10", "Alt+J", "Alt+K", "Alt+L", "Alt+U", "Alt+I", "Alt+O", "Alt+Y", "Alt+W")


@dataclass(frozen=True)
class Triage:
    """One patient, as far as the call has gone."""

    centre: Centre
    book: Rulebook
    day: date
    details: Mapping[str, Any]
    """The values of `FIELDS`, by names such as `case.address`."""
    answers: Answers
    dangers: list[Danger]
    decision: Any
    """The latest, if any: a `Decision`, or what stands for one."""
    card_starts: list[tuple[str, datetime]]
    is_outgrown: bool
    triage_again: bool = False
    has_rises: bool = False


def layout(book: Rulebook, centre: Centre, cards_signed: bool = False) -> dict[str, Any]:
    """The context of `console/layout.html`, apart from the state."""
    worded = get_language(), emergency.number_of(centre)
    return {
        "book": book,
        "general": _general_html(book, *worded),
        "net": net_html(book, centre),
        "guides": _guides_html(book, cards_signed, *worded),
        "lines": [(line, line) for line in book.frame.lines],
        "relations": Call.Relation.choices,
        "levels": _with_digits(book),
        "coded": code_fact(book),
        "shortcuts": [(f, c) for f in book.frame.facts for c in f.choices if c.shortcut],
        "sexes": Patient.Sex.choices,
    }


def screen(
    triage: Triage, context: Mapping[str, Any], panels: Iterable[str] = ()
) -> dict[str, Any]:
    """The state that the scripts put in place. `context` and `panels` add to those of triage."""
    book, answers, decision = triage.book, triage.answers, triage.decision
    level = decision.level if decision else None
    proposal = evaluate(book, answers)
    applied = book.applied(answers.protocols)
    sheets = [_sheet(book, number, get_language()) for number in applied]
    # What is specific comes first.
    protocols = [s.protocol for s in sheets[1:] + sheets[:1]]
    # The caller is told what was decided, until later answers call for more.
    told = None if triage.is_outgrown or triage.triage_again else level
    advice = advice_for(book, applied, proposal, told)
    instructions = [p for protocol in protocols for p in protocol.instructions if proposal.shows(p)]
    general_instructions = sheets[0].protocol.instructions if sheets else ()
    due = [proposal.card_for(card) for key in proposal.actions if (card := book.actions[key].card)]
    cards = due + [proposal.card_for(p.card) for p in instructions + advice if p.card]
    called_for = [proposal.card_for(p.card) for p in instructions + advice if p.card and p.when]
    coded, offered = code_fact(book), proposal.offered_at(proposal.level)
    typed_code = coded and answers.facts.get(coded.key)
    interview = interview_of(book, answers, triage.dangers, proposal)
    raised = level and book.rank(proposal.level) < book.rank(level)
    is_reopened = triage.triage_again or triage.has_rises
    context = {
        **context,
        "book": book,
        "protocols": answers.protocols,
        "proposal": proposal,
        "level": book.levels.get(proposal.level or ""),
        "decision": decision,
        "offered": offered,
        "coded": coded,
        "code": coded and typed_code and codes.status(book, coded.key, str(typed_code)),
        "ticked": [key for key, answer in answers.rows.items() if answer],
        "raised": raised,
        "sends_more": decision
        and decision.level == proposal.level
        and set(proposal.resources + offered) - set(decision.resources + decision.offered),
        "warnings": wording.warnings(book, level or proposal.level, answers.protocols),
        "advice": advice,
        "unconfirmed": not told and proposal.level != level and proposal.level,
        "alerts": [prompt for prompt in instructions if prompt.when and not prompt.facts],
        "reminders": [p for p in instructions if not p.when and p not in general_instructions],
        "cards": [book.cards[key] for key in dict.fromkeys(cards)],
        # A card that every call under a protocol is offered is not urged on the call-taker.
        "urged_card": next((book.cards[key] for key in due + called_for), None),
        "suggestions": _suggestions(book, answers, proposal),
        "is_outgrown": triage.is_outgrown,
        "triage_again": triage.triage_again,
        "interview": interview,
        "is_decided": level and not (raised or is_reopened),
        "is_urgent": book.rank(level) <= book.unclear_rank,
        "to_confirm": (not level or raised) and interview.can_confirm_now,
    }
    typed = {f"facts.{k}": wording.typed_value(book.facts[k], v) for k, v in answers.facts.items()}
    if born := triage.details["patient.birth_date"]:
        typed["patient.birth_date"] = f"{born:%d/%m/%Y}"
    started = reversed(triage.card_starts)
    number_to_call = emergency.number_of(triage.centre)
    return {
        "proposed_level": proposal.level,
        "top_level": 0 in (book.rank(proposal.level), book.rank(level)),
        "previous_level": level,
        # Whether the last decision was made on the answers as they stand.
        "decided": not is_reopened and decision and decision.made_on == answers,
        "step": [question.name for question in interview.questions],
        # Whether the step takes the place of rows that are only half answered.
        "interrupts": interview.stage in ("danger", "opening") or book.rank(proposal.level) == 0,
        "dangers": [danger.key for danger in interview.dangers],
        "premature_levels": interview.premature_levels,
        "warnings": {key: wording.warnings(book, key, answers.protocols) for key in book.levels},
        "values": {**triage.details, **answers.by_name()},
        "typed": typed,
        "echoes": _echoes(triage),
        "rows": {node.key: proposal.status(node.key) for s in sheets for node in s.nodes},
        "hidden": [item.id for s in sheets for item in s.items if not proposal.shows(item.prompt)],
        # An action's card is due at once. The others are only on offer.
        "cards": {"due": due, "advised": cards},
        "started": {card: f"{timezone.localtime(at):%H:%M:%S}" for card, at in started},
        "sheets": [
            [number, _sheet_html(book, number, get_language(), number_to_call)]
            for number in answers.protocols
        ],
        "panels": {
            name: render_to_string(f"console/panels/{name}.html", context)
            for name in (*PANELS, *panels)
        },
    }


def code_fact(book: Rulebook) -> Fact | None:
    """In a rulebook that is a grid, the fact that holds the code."""
    return next((fact for fact in book.frame.facts if fact.type == "code"), None)


@lru_cache(maxsize=256)
def _sheet(book: Rulebook, number: str, language: str | None) -> Sheet:
    with override(language):
        return sheet(book, number)


def net_html(book: Rulebook, centre: Centre) -> str:
    """Every red flag and its facts, for what a caller says without being asked."""
    if book.net is None:
        return ""
    return _sheet_html(book, book.net, get_language(), emergency.number_of(centre))


# In `make dev` nothing is kept, so that a changed template shows at once.
@lru_cache(maxsize=0 if settings.DEBUG else 256)
def _sheet_html(book: Rulebook, number: str, language: str | None, number_to_call: str) -> str:
    """A sheet holds no answers, so it is rendered again only if one of these changes."""
    template = "console/net.html" if number == book.frame.safety_net else "console/sheet.html"
    with override(language):
        return render_to_string(template, {"book": book, "sheet": sheet(book, number)})


@lru_cache(maxsize=0 if settings.DEBUG else 32)
def _general_html(book: Rulebook, language: str | None, number_to_call: str) -> str:
    if book.frame.general not in book.protocols:
        return ""
    context = {"book": book, "sheet": sheet(book, book.frame.general)}
    return render_to_string("console/general.html", context)


@lru_cache(maxsize=0 if settings.DEBUG else 32)
def _guides_html(book: Rulebook, signed: bool, language: str | None, number_to_call: str) -> str:
    context = {"book": book, "cards_signed": signed}
    guides = (context | {"card": c, "family": book.card_family(c.key)} for c in book.frame.cards)
    return mark_safe("".join(render_to_string("console/guide.html", guide) for guide in guides))


def _suggestions(book: Rulebook, answers: Answers, proposal: Proposal) -> list[dict[str, object]]:
    """The protocols to go on with: referrals first, then those that complete the chosen ones."""
    related = [number for chosen in answers.protocols for number in book.protocols[chosen].related]
    numbers = [n for n in dict.fromkeys(proposal.referrals + related) if n not in answers.protocols]
    keys = iter(SUGGESTION_KEYS)
    return [
        {"number": number, "referral": number in proposal.referrals, "shortcut": next(keys, "")}
        for number in numbers
    ]


def _echoes(triage: Triage) -> dict[str, str]:
    """How a typed value was understood, shown beside its field."""
    book, facts, echoes = triage.book, triage.answers.facts, {}
    if phone := triage.details["call.phone"]:
        echoes["call.phone"] = phones.as_understood(phone, triage.centre.phone_region)
    if born := triage.details["patient.birth_date"]:
        age = wording.duration(str(age_on(born, triage.day)))
        echoes["patient.birth_date"] = f"{date_format(born, 'j F Y')} · {age}"
    for key, fact in book.facts.items():
        value = facts.get(key)
        if fact.type == "score":
            low, high = score_range(book, fact, facts)
            span = _("%(low)s to %(high)s") % {"low": low, "high": high}
            echoes[f"facts.{key}"] = str(low) if low == high else span
        elif value is not None and fact.type == "duration":
            echoes[f"facts.{key}"] = wording.duration(str(value))
        elif value is not None and (bands := [b for b in fact.scale if b.start <= float(value)]):
            echoes[f"facts.{key}"] = wording.text(bands[-1].label)
    return echoes


def _with_digits(book: Rulebook) -> list[tuple[Level, str]]:
    """Each level's key with Alt. P0 is on 0: counting from 1 would put every priority one out."""
    levels = book.frame.levels
    digits = [level.key[-1] for level in levels]
    if not "".join(digits).isdecimal() or len(set(digits)) < len(digits):
        digits = [str(place) if place < 10 else "" for place in range(1, len(levels) + 1)]
    return list(zip(levels, digits, strict=True))
