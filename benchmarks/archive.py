"""Give a demo's Belgian centre a past: 1,000 closed cases a day, up to the present.

Twenty calls are taken through the API, and SQL copies their rows with other times, names,
addresses and phone numbers. The copies go past the audit trail, so they would not verify.
"""

import random
from collections.abc import Callable
from datetime import timedelta
from typing import Any

import psycopg
from django.db import models

from tests.demo import Demo, eventually

from . import calls
from .workstation import Workstation

A_DAY = 1000
MODELS = 20
# Above any id that the demo has used.
STEP = 2000
SYLLABLES = f"('{{{','.join(calls.SYLLABLES)}}}'::text[])"


def _name(number: str) -> str:
    """`calls.name` in SQL."""
    return " || ".join(f"{SYLLABLES}[1 + ({number})::int / {20**p} % 20]" for p in range(3))


def _chance(case: str, salt: int) -> str:
    return f"((hashint8extended({case} + n * {STEP}, {salt}) & 1048575) / 1048576.0::float8)"


def _own_values() -> dict[str, str]:
    # The commonest family name is that of one patient in 90.
    family = _name(f"floor({_chance('case_id', 1)} ^ 2 * 8000)")
    phone = f"lpad(floor({_chance('case_id', 2)} * 1e6)::text, 6, '0')"
    street = _name(f"floor({_chance('id', 3)} * 8000)")
    return {
        "dispatch_case.reference": "'VAL-' || to_char(opened_at - ago, 'YYMMDD') || '-'"
        f" || (10000 + n * {MODELS} + id % {MODELS})",
        "dispatch_case.address": f"'Rue ' || {street} || ' ' || ceil({_chance('id', 4)} * 199)",
        "dispatch_call.phone": f"'0470 ' || {phone}",
        "dispatch_call.phone_e164": f"'+32470' || {phone}",
        "dispatch_patient.family_name": family,
        "dispatch_patient.given_name": _name(f"floor({_chance('case_id', 5)} * 400)"),
        "exchange_sharedcase.hub_id": "hub_id || '.' || n",
        "figures_casefigures.day": "(now() - ago)::date",
    }


# The words that `dispatch.search.index` would give.
SEARCH = """
INSERT INTO dispatch_searchentry (case_id, words)
SELECT c.id, array_to_tsvector(array_remove(regexp_split_to_array(lower(concat_ws(' ',
    reference, replace(substr(reference, 5), '-', ''), address, municipality, 'malaise a domicile',
    phone, replace(phone, ' ', ''), phone_e164, substr(phone_e164, 4), given_name, family_name
)), '[^a-z0-9]+'), ''))
FROM dispatch_case c JOIN dispatch_call a ON a.case_id = c.id
JOIN dispatch_patient p ON p.case_id = c.id WHERE c.id > %(step)s ORDER BY c.id
"""
# Two events of the fifteen or so, and one history row, keep the database within about 10 GB.
TRAIL = """
INSERT INTO audit_event (subject, sequence, code, at, actor_id, actor_name, reason, data, records,
    hash_format, previous_hash, hash)
SELECT 'case:' || reference, sequence, code, opened_at, actor_id, actor_name, reason, data, '[]',
    hash_format, previous_hash, hash
FROM dispatch_case, audit_event WHERE dispatch_case.id > %(step)s AND subject = %(model)s
    AND sequence <= 2 ORDER BY dispatch_case.id;
INSERT INTO audit_leaf (subject, sequence, at, hash, seal_id)
SELECT subject, sequence, at, hash, 1 FROM audit_event WHERE records = '[]' ON CONFLICT DO NOTHING;
INSERT INTO dispatch_historicalpatient ({columns}, history_date, history_type)
SELECT {columns}, now(), '+' FROM dispatch_patient WHERE id > %(step)s
"""


def _take_model_calls(demo: Demo) -> list[str]:
    station, chance = Workstation.signed_in(demo, "be.dispatcher"), random.Random(1)

    def write(path: str, body: dict[str, Any]) -> Any:
        answer = station.write(path, body)
        assert answer.status in (200, 201), (path, answer)
        return answer.json

    unit = next(unit["id"] for unit in demo.get("units/")["results"] if unit["available"])
    references = []
    for number in range(MODELS):
        references.append(write("cases/", calls.opening(chance))["reference"])
        case = f"cases/{references[-1]}/"
        level = [write(case + "answers/", answer) for answer in calls.answers(chance)][-1]["level"]
        write(case + "decisions/", {"level": level or "3"})
        sent = write(case + "engagements/", {"unit": unit})["id"]
        for status in ("en_route", "on_scene", "available"):
            write(f"{case}engagements/{sent}/status/", {"status": status})
        if number % 4 == 0:
            write(case + "callbacks/", {"minutes": 5, "reason": "Promised"})
            write(case + "handovers/", {"owner": "be.doctor"})
        for callback in demo.get(case + "callbacks/")["results"]:
            write(f"{case}callbacks/{callback['id']}/attempts/", {"outcome": "reached"})
        write(case + "close/", {"outcome": "transported"})
    return references


def _copy(model: Any, copied: Any, copies: int, a_day: int) -> str:
    table, own, values = model._meta.db_table, _own_values(), {}
    for field in model._meta.concrete_fields:
        value = f'"{field.column}"'
        if field.primary_key or field.related_model in copied:
            value += f" + n * {STEP}"
        elif isinstance(field, models.DateTimeField):
            value += " - ago"
        values[f'"{field.column}"'] = own.get(f"{table}.{field.column}", value)
    case = "id" if table == "dispatch_case" else "case_id"
    gap = timedelta(days=MODELS / a_day).total_seconds()
    return (
        f"WITH model AS MATERIALIZED (SELECT * FROM {table} WHERE {case} IN (SELECT * FROM models))"
        f" INSERT INTO {table} ({', '.join(values)}) SELECT {', '.join(values.values())}"
        f" FROM generate_series(1::bigint, {copies}) n,"
        f" LATERAL make_interval(secs => ({copies} + 1 - n) * {gap}) ago, model ORDER BY n"
    )


def fill(
    demo: Demo, cases: int, a_day: int = A_DAY, furnish: Callable[[str], None] = lambda case: None
) -> None:
    """Django must be set up. `furnish` may add to each of the twenty before it is copied."""
    from dispatch.models import Patient, SearchEntry
    from reporting.oversight.ownership import paths

    references = _take_model_calls(demo)
    for reference in references:
        furnish(reference)
    copied = [model for model, path in paths().items() if len(path) < 2 and model != SearchEntry]
    url = demo.details["database_url"]
    with psycopg.connect(url, autocommit=True, cursor_factory=psycopg.ClientCursor) as link:
        eventually(lambda: not link.execute("SELECT FROM figures_change").rowcount)
        link.execute("SET session_replication_role = replica; SET work_mem = '512MB'")
        chosen = "CREATE TEMPORARY TABLE models AS SELECT id FROM dispatch_case"
        link.execute(chosen + " WHERE reference = ANY(%s)", [references])
        for model in copied:
            link.execute(_copy(model, copied, cases // MODELS, a_day))
            if model._meta.pk.column == "id":
                table = model._meta.db_table
                sequence = f"pg_get_serial_sequence('{table}', 'id')"
                link.execute(f"SELECT setval({sequence}, max(id)) FROM {table}")
        columns = ", ".join(f'"{field.column}"' for field in Patient._meta.concrete_fields)
        for statement in (SEARCH, TRAIL.format(columns=columns)):
            link.execute(statement, {"step": STEP, "model": f"case:{references[0]}"})
        link.execute("VACUUM ANALYZE")
        link.execute("CHECKPOINT")
