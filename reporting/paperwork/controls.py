"""A form's fields as its page draws them. The page's scripts put the values in."""

from typing import Any

from dispatch.nearest import destinations
from protocols.wording import text

from .cleaning import MAX_LENGTH
from .layout import Field, Section
from .sheet import Sheet


def sections(sheet: Sheet) -> list[dict[str, Any]]:
    hospitals = {place.hospital.pk: place.hospital.name for place in destinations(sheet.case)}
    # One that has closed since it was chosen must still show.
    hospitals |= {pk: h.name for pk, h in sheet.hospitals.items() if pk in sheet.content.values()}

    def control(field: Field) -> dict[str, Any]:
        options: dict[Any, str] = sheet.units if field.type == "unit" else field.options
        if field.tapped and field.range:
            options = {n: str(n) for n in range(int(field.range[0]), int(field.range[1]) + 1)}
        return {
            "field": field,
            "buttons": options | field.stand_ins,
            "hospitals": hospitals,
            "limit": MAX_LENGTH.get(field.type),
            "suggestions": [(text(words), words) for words in field.suggestions],
            "lives_here": sheet.case.full_address[:200] if field.key == "address" else "",
            "chart": _chart(field),
            "parts": [control(part) for part in field.fields],
        }

    def shortcuts(section: Section, first: bool) -> dict[str, str]:
        keys = [key for key, shortcut in section.shortcuts.items() if shortcut.first == first]
        return {key: sheet.layout.fields[section.mark].options[key] for key in keys}

    return [
        {
            "title": text(section.title),
            "shortcuts_first": shortcuts(section, first=True),
            "shortcuts_last": shortcuts(section, first=False),
            "has_details": any(field.folded or field.starts for field in section.fields),
            "controls": [control(field) for field in section.fields if field.key != section.mark],
        }
        for section in sheet.layout.sections
    ]


def _chart(series: Field) -> list[dict[str, Any]]:
    """The parts of the body, each with its place in the chart's grid."""
    fields = {field.key: field for field in series.fields}
    parts = []
    for row, line in enumerate(series.chart, 1):
        cells = line.split()
        for column, region in enumerate(cells, 1):
            is_midline = region in series.midline
            if region == "." or (is_midline and cells.index(region) + 1 < column):
                continue
            side = "middle" if is_midline else "right" if column <= len(cells) / 2 else "left"
            parts.append(
                {
                    "region": region,
                    "side": side,
                    "label": fields["region"].options[region],
                    "side_label": "" if is_midline else fields["side"].options[side],
                    "place": f"--row: {row}; --column: {column}; --span: {1 + is_midline}",
                }
            )
    return parts
