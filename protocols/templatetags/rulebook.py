from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from protocols import labels, naming, wording
from protocols.engine.points import may_be_outdated
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Card, Level
from protocols.waiting import asked_of_editors, waiting_for

register = template.Library()
register.filter("text", wording.text)
register.simple_tag(wording.protocol, name="protocol_name")
register.filter("unit", wording.unit)
register.simple_tag(wording.row, name="row_name")
register.simple_tag(wording.fact_or_row, name="fact_or_row")
register.simple_tag(wording.set_by, name="set_by")
register.simple_tag(wording.condition, name="condition")
register.simple_tag(waiting_for, name="waiting_for")
register.simple_tag(asked_of_editors, name="asked_of_editors")
register.simple_tag(may_be_outdated, name="may_be_outdated")


@register.simple_tag
def name_of(book: Rulebook, kind: str, key: str) -> str:
    return naming.key(book, kind, key)


@register.filter
def option(key: str) -> str:
    return str(labels.OPTIONS[key])


@register.filter
def colours(level: Level) -> str:
    """The level's colour, with black or white text, whichever WCAG finds more legible on it."""
    channels = [int(level.colour[i : i + 2], 16) / 255 for i in (1, 3, 5)]
    red, green, blue = (
        c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels
    )
    luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    return f"--level: {level.colour}; --on-level: {'#000' if luminance > 0.179 else '#fff'}"


@register.filter
def stages(card: Card) -> list[tuple[str, object]]:
    special = [(_("Special cases"), card.special_cases)] if card.special_cases else []
    return [
        (_("Indication"), card.indication),
        (_("Conditions"), card.conditions),
        (_("Preparation"), card.preparation),
        *special,
        (_("Steps"), card.steps),
    ]


@register.simple_tag
def level_badge(book: Rulebook, key: str | None, short: bool = False) -> SafeString | str:
    if not key:
        return ""
    name = wording.level(book, key)
    markup = '<span class="level" data-style="{}" title="{}">{}</span>'
    return format_html(markup, colours(book.levels[key]), name, key if short else name)


@register.simple_tag
def action_name(book: Rulebook, key: str) -> str:
    return wording.text(book.actions[key].label)


@register.simple_tag
def resource_name(book: Rulebook, key: str) -> str:
    return wording.text(book.resources[key].label)
