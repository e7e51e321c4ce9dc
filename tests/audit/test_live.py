"""The demo's own worker, while people work and while the tables change."""

from concurrent.futures import ThreadPoolExecutor

import psycopg

from tests.demo import eventually, vigie

WAITING = "SELECT count(*) FROM audit_leaf WHERE seal_id IS NULL"
SEALED = "SELECT seal_id FROM audit_leaf WHERE subject = %s AND sequence = 1"


def test_writers_sealers_and_a_new_column_raise_no_false_alarm(demo):
    url, folder = demo.details["database_url"], str(demo.folder / "seals")
    with psycopg.connect(url, autocommit=True) as database, ThreadPoolExecutor() as pool:
        subject = "case:" + demo.new_case().split("/")[1]
        eventually(lambda: database.execute(SEALED, [subject]).fetchone()[0], 15)
        for table in ("dispatch_note", "dispatch_historicalnote", "audit_event"):
            database.execute(f"ALTER TABLE {table} ADD COLUMN later integer DEFAULT 1")

        verifying = pool.submit(vigie, "verify_audit", "--data-dir", demo.folder)
        sealing = pool.submit(vigie, "seal_audit", DATABASE_URL=url, VIGIE_SEAL_DIR=folder)

        def write(case):
            while not verifying.done():
                assert demo.request(case + "notes/", {"text": "Meanwhile"})[0] == 201
            return demo.request(case + "close/", {"outcome": "advice"})[0]

        assert list(pool.map(write, [demo.new_case(), demo.new_case()])) == [200, 200]
        for done in (verifying.result(), sealing.result()):
            assert (done.returncode, done.stderr) == (0, ""), done.stdout
        eventually(lambda: database.execute(WAITING).fetchone() == (0,), 15)
