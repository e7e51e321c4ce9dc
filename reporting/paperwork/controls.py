"""A form's fields as its page draws them. form.js puts the values in."""

import json
from typing import Any

from dispatch.nearest import destinations
from protocols.wording import text

from .cleaning import MAX_LENGTH
from .layout import Field
from .sheet import Sheet


def sections(sheet: Sheet) -> list[dict[str, Any]]:
    hospitals = {place.hospital.pk: place.hospital.name for place in destinations(sheet.case)}
    # One that has closed since it was chosen must still show.
    hospitals |= {pk: h.name for pk, h in sheet.hospitals.items() if pk in sheet.content.values()}

    def control(field: Field) -> dict[str, Any]:
        options: dict[Any, str] = sheet.units if field.type == "unit" else field.options
        return {
            "field": field,
            "when": json.dumps(field.when),
            "buttons": options | field.stand_ins,
            "hospitals": hospitals,
            "limit": MAX_LENGTH.get(field.type),
            "parts": [control(part) for part in field.fields],
        }

    return [
        {
            "title": text(section.title),
            "when": json.dumps(section.when),
            "controls": [control(field) for field in section.fields],
        }
        for section in sheet.layout.sections
    ]
