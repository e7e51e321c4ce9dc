"""Triggers for migrations to install. Landed migrations call these, so they never change.

They are plain SQL because django-pgtrigger lets any connection switch its triggers off.
"""

from django.db.migrations import RunSQL

_FUNCTION = """
CREATE OR REPLACE FUNCTION vigie_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION 'Vigie keeps its records: % on % is refused', TG_OP, TG_TABLE_NAME
        USING ERRCODE = 'integrity_constraint_violation';
END $$
"""


def append_only(*tables: str) -> RunSQL:
    return _refuse("UPDATE OR DELETE OR TRUNCATE", tables)


def never_deleted(*tables: str) -> RunSQL:
    return _refuse("DELETE OR TRUNCATE", tables)


def frozen_when(table: str, condition: str) -> RunSQL:
    """Refuse an update for which a condition on OLD and NEW is true."""
    return RunSQL(
        [
            _FUNCTION,
            f"CREATE TRIGGER vigie_frozen BEFORE UPDATE ON {table}"
            f" FOR EACH ROW WHEN ({condition}) EXECUTE FUNCTION vigie_refuse()",
        ]
    )


def _refuse(operations: str, tables: tuple[str, ...]) -> RunSQL:
    triggers = [
        f"CREATE TRIGGER vigie_guard BEFORE {operations} ON {table}"
        " FOR EACH STATEMENT EXECUTE FUNCTION vigie_refuse()"
        for table in tables
    ]
    return RunSQL([_FUNCTION, *triggers])
