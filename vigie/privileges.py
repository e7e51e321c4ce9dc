"""What the database role in use could do to the audit trail's guards."""

from django.db import connection

# A role that it may become counts as itself.
_POWERS = {
    "is a superuser, or may create roles or reach the server's files": """
        SELECT FROM pg_roles WHERE pg_has_role(oid, 'MEMBER') AND (rolsuper OR rolcreaterole
            OR rolname IN ('pg_write_server_files', 'pg_execute_server_program'))
    """,
    "owns the database, a table or a function": """
        SELECT FROM (
            SELECT datdba FROM pg_database WHERE datname = current_database()
            UNION SELECT relowner FROM pg_class WHERE pg_table_is_visible(oid)
            UNION SELECT proowner FROM pg_proc WHERE pg_function_is_visible(oid)
        ) owners (owner) WHERE pg_has_role(owner, 'MEMBER')
    """,
    "may set session_replication_role": """
        SELECT WHERE has_parameter_privilege('session_replication_role', 'SET, ALTER SYSTEM')
    """,
    "may truncate a table or add a trigger to it": """
        SELECT FROM pg_class
        WHERE relkind = 'r' AND has_table_privilege(oid, 'TRUNCATE, TRIGGER')
    """,
    # A trigger would find such a table before the real one of the same name.
    "may create tables, if only temporary ones": """
        SELECT FROM pg_namespace WHERE has_schema_privilege(oid, 'CREATE')
            OR has_database_privilege(current_database(), 'CREATE, TEMPORARY')
    """,
}
_WRITERS_OF_MIGRATIONS = """
SELECT DISTINCT grantee::regrole::text FROM pg_class, aclexplode(relacl)
WHERE oid = 'django_migrations'::regclass AND grantee NOT IN (0, relowner)
    AND privilege_type <> 'SELECT'
"""


def excess() -> list[str]:
    """Each way in which the role could get round the guards."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT " + ", ".join(f"EXISTS ({query})" for query in _POWERS.values()))
        return [power for power, held in zip(_POWERS, cursor.fetchone(), strict=True) if held]


def may_create_tables() -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT has_schema_privilege(current_schema(), 'CREATE')")
        return bool(cursor.fetchone()[0])


def protect_migrations() -> None:
    """A role that can write this table can have a later release's guards skipped."""
    with connection.cursor() as cursor:
        cursor.execute(_WRITERS_OF_MIGRATIONS)
        for (role,) in cursor.fetchall():
            cursor.execute(f"REVOKE INSERT, UPDATE, DELETE ON django_migrations FROM {role}")
