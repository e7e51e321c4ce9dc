"""The rulebook in force and a blank call sheet, kept ready in the centre's language."""

import hashlib
import logging
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts import emergency
from accounts.models import Centre
from dispatch.models import Case, Engagement
from protocols import naming, sheets, wording
from protocols.editions import PublishedRulebook, edition_in_force, rulebook_in_force
from protocols.engine.rulebook import Node
from protocols.models import Edition
from protocols.templatetags.rulebook import stages
from protocols.wording import text
from reporting import pdf

from .letterhead import sender
from .models import Printout

logger = logging.getLogger(__name__)
RETRY = timedelta(minutes=5)


def _source(centre: Centre) -> str:
    parts = [edition_in_force(centre.pk), centre.language, sender(centre)]
    parts += [centre.emergency_number, centre.phone_region]
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def up_to_date(centre: Centre) -> dict[str, Printout]:
    """By kind. One made from an earlier edition is never handed out."""
    if not Edition.objects.filter(centre=centre).exists():
        return {}
    found = Printout.objects.filter(centre=centre, made_from=_source(centre))
    return {printout.kind: printout for printout in found}


def stale() -> Iterator[tuple[Centre, str]]:
    for centre in Centre.objects.filter(pk__in=Edition.objects.values("centre")):
        current = Printout.objects.filter(centre=centre, made_from=_source(centre))
        settled = current.exclude(content=None, made_at__lt=timezone.now() - RETRY)
        done = set(settled.values_list("kind", flat=True))
        yield from ((centre, kind) for kind in Printout.Kind.values if kind not in done)


def make(centre: Centre, kind: str) -> None:
    source, book, now = _source(centre), rulebook_in_force(centre.pk), timezone.now()
    content = None
    with translation.override(centre.language), emergency.of_centre(centre):
        heading: pdf.Heading = {
            "sender": sender(centre),
            "title": str(Printout.Kind(kind).label),
            "reference": f"{_('Rulebook edition')} {book.edition_number}",
            "footer": f"{now.astimezone(centre.zone):%d/%m/%Y}",
            "language": centre.language,
        }
        if kind == Printout.Kind.RULEBOOK:
            heading["notice"] = f"{text(book.frame.title)}\n{text(book.frame.notice)}"
        try:
            data = _rulebook(book) if kind == Printout.Kind.RULEBOOK else _call_sheet(book)
            content = pdf.render(f"paperwork/typst/{kind}.typ", data, heading, now)
        except Exception:
            logger.exception("The %s of %s could not be rendered", kind, centre.code)
    values = {"made_from": source, "made_at": now, "content": content}
    Printout.objects.update_or_create(values, centre=centre, kind=kind)


def _rulebook(book: PublishedRulebook) -> dict[str, Any]:
    unreviewed = [_("Model-written first aid, awaiting a physician’s review.")]
    return {
        "level_labels": [_("Level"), _("Response")],
        "levels": [
            [
                wording.level(book, key),
                "\n".join(
                    filter(None, [_names(book.resources, level.resources), text(level.description)])
                ),
            ]
            for key, level in book.levels.items()
        ],
        "row_labels": [_("Decision table"), _("Response")],
        # What applies to every call comes first.
        "protocols": [
            _protocol(book, n) for n in dict.fromkeys([*book.applied([]), *book.protocols])
        ],
        "cards": [
            {
                "title": text(card.title),
                "lists": [
                    *((title, list(map(text, steps))) for title, steps in stages(card)),  # type: ignore[call-overload]
                    (_("Warning"), unreviewed if card.needs_review else []),
                ],
            }
            for card in book.cards.values()
        ],
    }


def _names(entries: dict[str, Any], keys: tuple[str, ...]) -> str:
    return ", ".join(text(entries[key].label) for key in keys)


def _protocol(book: PublishedRulebook, number: str) -> dict[str, Any]:
    sheet = sheets.sheet(book, number)

    def prompt(item: sheets.Item) -> str:
        words = text(item.prompt.text)
        if item.prompt.at_levels:
            words = naming.pair(f"{_('Level')} {', '.join(item.prompt.at_levels)}", words)
        if item.when:
            words += f" ({_('When:')} {wording.condition(book, item.when)})"
        if item.prompt.card:
            words += f" → {text(book.cards[item.prompt.card].title)}"
        return words

    fields = [*(field for item in sheet.items for field in item.fields), *sheet.measures]
    notices = [text(sheet.protocol.notice)]
    if number == book.frame.safety_net:
        fields = []
        notices.append(_("These red flags count under every protocol. They only raise the level."))
    return {
        "title": f"{wording.protocol(book, number)} · v{book.versions[number]}",
        "lists": [
            (_("Notice"), list(filter(None, notices))),
            (_("Questions"), list(map(prompt, sheet.questions))),
            (_("Scales"), list(dict.fromkeys(_scales(fields)))),
            (_("Instructions to the operator"), list(map(prompt, sheet.instructions))),
            (
                _("Advice to the caller"),
                [prompt(i) for i in sheet.advice if not i.prompt.at_levels],
            ),
            (_("Advice for each level"), [prompt(i) for i in sheet.advice if i.prompt.at_levels]),
            (_("Complete with"), [wording.protocol(book, n) for n in sheet.protocol.related]),
        ],
        "rows": [_row(book, node) for node in sheet.nodes],
    }


def _scales(fields: list[sheets.Field]) -> Iterator[str]:
    """On paper, scores are added up by hand."""
    for field in fields:
        fact = field.fact
        steps = [f"{wording.number(band.start)} {text(band.label)}" for band in fact.scale]
        if any(choice.points or choice.hint for choice in fact.choices):
            steps = [
                text(choice.label)
                + (f" (+{choice.points})" if choice.points else "")
                + (f" — {text(choice.hint)}" if choice.hint else "")
                for choice in fact.choices
            ]
        if steps or fact.hint:
            yield " · ".join(filter(None, [text(fact.label), text(fact.hint), *steps]))
        yield from _scales(field.items)


def _row(book: PublishedRulebook, node: Node) -> dict[str, Any]:
    row = node.row
    also = _("Also when:") if node.when else _("When:")
    hints = [
        row.otherwise and _("When nothing beside it applies."),
        node.when and f"{_('When:')} {wording.condition(book, node.when)}",
        node.also_when and f"{also} {wording.condition(book, node.also_when)}",
        row.exception and _("A confirmed exception sets the vital signs aside."),
    ]
    outcome = [
        wording.level(book, row.level),
        _names(book.resources, row.resources),
        _names(book.actions, row.actions),
        row.refer and f"→ {wording.protocol(book, row.refer)}",
    ]
    return {
        "depth": len(node.above),
        "label": text(row.label),
        # A red flag's label says its whole condition.
        "hints": [hint for hint in hints if hint and node.key not in book.flags],
        "outcome": " · ".join(filter(None, outcome)),
    }


def _call_sheet(book: PublishedRulebook) -> dict[str, Any]:
    """Its boxes are those of the late entry. Each row has its height in millimetres."""
    return {
        "sections": [
            (
                _("Call"),
                [_("Date and time of the call"), _("Taken by"), _("Caller’s name"), _("Phone")],
                13,
            ),
            (_("Place"), [_("Address"), _("Municipality"), _("Access notes")], 18),
            (_("Patient"), [_("Family name"), _("Given name"), _("Date of birth")], 13),
            (_("What is happening"), [_("Protocols, answers and advice given")], 42),
        ],
        "level_title": _("Level decided"),
        "levels": [wording.level(book, key) for key in book.levels],
        "decided": _("Decided at"),
        "units_title": _("Units"),
        "unit_labels": [_("Unit"), *(str(Engagement.Status(s).label) for s in Engagement.STEPS)],
        "outcome_title": _("Outcome"),
        "outcomes": [str(label) for label in Case.Outcome.labels],
        "closing": [_("Closed at"), _("Entered in Vigie as")],
    }
