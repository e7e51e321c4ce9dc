"""Today's code, on a database and a seal folder of its own."""

import psycopg

from tests.demo import vigie

from .stored import ROOT, SECRET_KEY

PRIMARY_KEYS = """
    SELECT relname, string_agg(quote_ident(attname), ', ' ORDER BY attnum) FROM pg_index
    JOIN pg_attribute ON attrelid = indrelid AND attnum = ANY(indkey)
    JOIN pg_class ON pg_class.oid = indrelid
    WHERE indisprimary AND relnamespace = 'public'::regnamespace GROUP BY relname
"""


class Installation:
    def __init__(self, url, folder):
        self.url, self.seals = url, folder / "seals"

    def run(self, *arguments):
        settings = {"DATABASE_URL": self.url, "VIGIE_SEAL_DIR": str(self.seals)}
        done = vigie(*arguments, **settings, VIGIE_SECRET_KEY=SECRET_KEY, PYTHONPATH=str(ROOT))
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def query(self, sql):
        with psycopg.connect(self.url) as connection:
            return connection.execute(sql).fetchall()

    def rows(self):
        """The primary keys of every table."""
        with psycopg.connect(self.url) as connection:
            return {
                table: set(connection.execute(f"SELECT {key} FROM {table}"))
                for table, key in connection.execute(PRIMARY_KEYS)
            }
