"""A database's schema as PostgreSQL describes it, and the changes that running code cannot bear."""

import re
from typing import NamedTuple

_OURS = "relnamespace = current_schema()::regnamespace"
_RELATIONS = f"SELECT relname FROM pg_class WHERE {_OURS} AND relkind IN ('r', 'p', 'v', 'm', 'S')"
_FUNCTIONS = """
    SELECT oid::regprocedure || ' returning ' || pg_get_function_result(oid) FROM pg_proc
    WHERE pronamespace = current_schema()::regnamespace AND prokind = 'f'
"""
_COLUMNS = f"""
    SELECT relname, attname, format_type(atttypid, atttypmod), attnotnull,
        atthasdef OR attidentity <> ''
    FROM pg_attribute JOIN pg_class ON pg_class.oid = attrelid
    WHERE {_OURS} AND relkind IN ('r', 'p', 'v', 'm') AND attnum > 0 AND NOT attisdropped
"""
_NAMES = "ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = c.oid AND attnum = ANY({}))"
_RULES = f"""
    SELECT relname, conname, CASE contype WHEN 'f' THEN 'foreign key' ELSE 'constraint' END,
        replace(pg_get_constraintdef(k.oid), ' NOT VALID', ''), {_NAMES.format("conkey")}
    FROM pg_constraint k JOIN pg_class c ON c.oid = conrelid
    WHERE {_OURS} AND contype IN ('c', 'f', 'x')
    UNION ALL
    SELECT relname, indexrelid::regclass::text,
        CASE WHEN indisunique THEN 'unique index' ELSE 'index' END,
        pg_get_indexdef(indexrelid), {_NAMES.format("indkey")}
    FROM pg_index JOIN pg_class c ON c.oid = indrelid WHERE {_OURS}
    UNION ALL
    SELECT relname, tgname, 'trigger', pg_get_triggerdef(t.oid), '{{}}'
    FROM pg_trigger t JOIN pg_class c ON c.oid = tgrelid JOIN pg_proc p ON p.oid = tgfoid
    WHERE {_OURS} AND NOT tgisinternal AND prosrc ~* '\\mRAISE\\M'
"""
KEEP_IT = "The running release uses it. Keep it, and add the new one beside it."


class Column(NamedTuple):
    type: str
    not_null: bool
    has_default: bool


class Rule(NamedTuple):
    """A constraint, an index, or a trigger that can refuse a write."""

    table: str
    name: str
    kind: str
    definition: str
    columns: tuple


class Schema(NamedTuple):
    relations: set
    functions: set
    columns: dict
    rules: set


class Fault(NamedTuple):
    text: str
    # Where only a person can tell that it does no harm: the name under which they may say so.
    excusable_as: str = ""


def read(connection):
    with connection.cursor() as cursor:
        return Schema(
            {name for (name,) in cursor.execute(_RELATIONS)},
            {name for (name,) in cursor.execute(_FUNCTIONS)},
            {(table, name): Column(*rest) for table, name, *rest in cursor.execute(_COLUMNS)},
            {Rule(*start, tuple(columns)) for *start, columns in cursor.execute(_RULES)},
        )


def lost_or_changed(known, now):
    """`known` is the schema that the running code was written for."""
    for name in sorted((known.relations - now.relations) | (known.functions - now.functions)):
        yield Fault(f"{name} is dropped or renamed. {KEEP_IT}")
    for table, name in sorted(known.columns.keys() | now.columns.keys()):
        if table in known.relations & now.relations:
            before, after = known.columns.get((table, name)), now.columns.get((table, name))
            if fault := _column_fault(before, after):
                yield Fault(f"{table}.{name} {fault}")


def _column_fault(before, after):
    if not after:
        return f"is dropped or renamed. {KEEP_IT}"
    needs_a_value = after.not_null and not after.has_default
    if not before:
        return needs_a_value and (
            "is new, NOT NULL and has no database default, so the running release can insert no"
            " row. Give the field db_default or null=True."
        )
    if before.type != after.type and not _is_longer_text(before.type, after.type):
        return f"is retyped from {before.type} to {after.type}. {KEEP_IT}"
    if after.not_null and not before.not_null:
        return "becomes NOT NULL, and the running release may write NULL."
    if needs_a_value and before.has_default:
        return "loses its database default, on which the running release may rely."
    return None


def _is_longer_text(before, after):
    old, new = (re.fullmatch(r"character varying\((\d+)\)", kind) for kind in (before, after))
    unlimited = after in ("text", "character varying")
    return bool(old) and (unlimited or (bool(new) and int(new[1]) > int(old[1])))


def changed_rules(known, now):
    def is_left_null(table, name):
        """By the running release, which has never heard of it."""
        return (table, name) not in known.columns and not now.columns[table, name].has_default

    for rule in sorted(now.rules - known.rules):
        if rule.table not in known.relations or rule.kind == "index":
            continue
        ignores_null = rule.kind in ("foreign key", "unique index")
        ignores_null &= "NULLS NOT DISTINCT" not in rule.definition
        if ignores_null and any(is_left_null(rule.table, name) for name in rule.columns):
            continue
        text = f"the {rule.kind} {rule.name} on {rule.table} is new or changed"
        yield Fault(f"{text}, and may refuse what the running release writes.", rule.name)
    kept = {(rule.table, rule.name) for rule in now.rules}
    for rule in sorted(known.rules):
        if rule.table in now.relations and (rule.table, rule.name) not in kept:
            text = f"the {rule.kind} {rule.name} on {rule.table} is dropped or renamed"
            yield Fault(f"{text}, and the running release may rely on it.", rule.name)
