"""A superuser who knows Vigie and covers their traces. They lack only the seal folder."""

import hashlib
import json
from datetime import timedelta

import pytest
import time_machine
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from audit import access, hashing, merkle, seal_folder, seals, signing, tasks, trail, verify
from audit.models import Access, Event, Leaf, PurgeMarker, Seal
from audit.seal_folder import SealFolder
from dispatch.actions.cases import add_note
from reporting.oversight import ownership

from .sealing import as_superuser, faults

CUT_TAIL = (
    "DELETE FROM audit_event WHERE code = 'note.added'",
    "DELETE FROM dispatch_note",
    "DELETE FROM dispatch_historicalnote",
)
BARE_LEAVES = """DELETE FROM audit_leaf l WHERE NOT EXISTS
    (SELECT FROM audit_event e WHERE (e.subject, e.sequence) = (l.subject, l.sequence))"""


@pytest.fixture(autouse=True)
def _leave_rows_aside(monkeypatch):
    """Hashing the rulebooks would take most of the time. test_verify.py tampers with rows."""
    monkeypatch.setattr(verify, "_check_versions", lambda events: [])
    monkeypatch.setattr(verify, "_check_current_rows", lambda model, chosen: [])


@pytest.fixture
def sealed(folder, story):
    seals.seal_all(folder)
    return story.audit_subject


@pytest.fixture
def seal_notes(folder, story, taker):
    def add(count):
        for _ in range(count):
            add_note(taker, story, "More")
            assert seals.seal(folder) == 1

    return add


def test_the_tree_is_that_of_rfc_9162():
    def tree_hash(leaves):
        if len(leaves) == 1:
            return hashlib.sha256(b"\0" + str(leaves[0]).encode()).digest()
        split = 1 << (len(leaves) - 1).bit_length() - 1
        return hashlib.sha256(
            b"\1" + tree_hash(leaves[:split]) + tree_hash(leaves[split:])
        ).digest()

    for size in range(1, 20):
        leaves = list(range(size))
        root = tree_hash(leaves).hex()
        assert merkle.root(leaves) == root
        for leaf, path in enumerate(merkle.paths(leaves, leaves)):
            assert merkle.root_from(leaf, path) == root != merkle.root_from(leaf + 1, path)


def test_a_backlog_is_sealed_in_batches_however_old(folder, story, monkeypatch):
    monkeypatch.setattr(seals, "MAX_LEAVES", 50)
    with time_machine.travel(timezone.now() + timedelta(days=400)):
        assert seals.seal(folder) == 50
        assert faults() == {}
        assert seals.seal_all(folder) == Event.objects.count() - 50
        assert seals.seal(folder) == 0
    assert faults() == {}
    assert len(folder.seals.read_text().splitlines()) == Seal.objects.count() > 2
    assert folder.private_key.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE audit_seal SET number = number",
        "DELETE FROM audit_seal",
        "UPDATE audit_leaf SET seal_id = NULL",
        "DELETE FROM audit_leaf",
        "DELETE FROM audit_purgemarker",
        "UPDATE audit_access SET kind = 'list'",
        "DELETE FROM audit_access",
        "DELETE FROM audit_accessterms",
    ],
)
def test_the_database_refuses_to_change_seals_and_the_log(sealed, statement):
    with pytest.raises(IntegrityError, match="is refused"), transaction.atomic():
        connection.cursor().execute(statement)


def test_a_cut_tail_is_found_however_far_it_is_covered_up(folder, sealed, story, taker):
    as_superuser(*CUT_TAIL)
    assert faults() == {sealed: "entry 12 was removed. "}
    as_superuser(BARE_LEAVES)
    assert "entry 12 is not as seal 1" in faults()[sealed]
    assert faults().keys() == {sealed, "seals"}

    # Work goes on, and sealing it does not heal the trail.
    add_note(taker, story, "Another")
    seals.seal(folder)
    assert "entry 12 is not as seal 1" in faults()[sealed]


def test_tampering_never_stops_work(sealed, story, taker):
    as_superuser(*CUT_TAIL)
    add_note(taker, story, "In the place of the one removed")
    assert "entry 12 was rewritten" in faults()[sealed]


def test_a_whole_case_removed_is_found_even_with_a_forged_marker(sealed, story):
    models = list(ownership.paths())
    models += [model.history.model for model in models if hasattr(model, "history")]
    as_superuser(*(f"DELETE FROM {model._meta.db_table}" for model in models))
    as_superuser("DELETE FROM audit_event WHERE subject = %s", values=[sealed])
    assert faults().keys() == {sealed}

    forged = signing.sign(Ed25519PrivateKey.generate(), "purge", subject=sealed, events=12)
    PurgeMarker.objects.create(subject=sealed, events=12, statement=forged)
    assert faults() == {sealed: "its purge is not signed by a known key. "}
    as_superuser("DELETE FROM audit_purgemarker", BARE_LEAVES)
    assert faults().keys() == {sealed, "seals"}


def test_a_chain_recomputed_without_the_key_is_found(sealed):
    previous = ""
    for event in trail.events(sealed):
        event.previous_hash = previous
        event.reason = "A better reason" if event.code == "decision.recorded" else event.reason
        previous = hashing.event_hash(event)
        as_superuser(
            "UPDATE audit_event SET reason = %s, previous_hash = %s, hash = %s WHERE id = %s",
            values=[event.reason, event.previous_hash, previous, event.pk],
        )
    assert faults().keys() == {sealed}
    as_superuser(
        "UPDATE audit_leaf l SET hash = e.hash FROM audit_event e"
        " WHERE (e.subject, e.sequence) = (l.subject, l.sequence)"
    )
    assert faults()[sealed].startswith("entry 8 is not as seal 1")

    root = merkle.root(seals.leaves_of(Leaf.objects.all()))
    fields = {
        n: v
        for n, v in Seal.objects.get().statement.items()
        if n not in ("kind", "key", "signature")
    }
    forged = signing.sign(Ed25519PrivateKey.generate(), "seal", **fields | {"root": root})
    as_superuser("UPDATE audit_seal SET statement = %s", values=[json.dumps(forged)])
    assert faults()[sealed].startswith("entry 8 is not as seal 1")
    assert "not signed by a known key" in faults()["seals"]


def test_an_event_slipped_in_is_never_sealed(folder, sealed, story, taker):
    with time_machine.travel(timezone.now() - timedelta(hours=1)):
        add_note(taker, story, "Backdated, with the triggers on")
    add_note(taker, story, "Honest")
    assert seals.seal(folder) == 1
    assert faults() == {sealed: "entry 13 is dated before a seal that does not hold it. "}
    as_superuser("DELETE FROM audit_leaf WHERE seal_id IS NULL")
    assert faults() == {sealed: "entry 13 was rewritten or slipped in. "}


def test_removed_seals_are_found(sealed, seal_notes):
    seal_notes(3)
    as_superuser("DELETE FROM audit_seal WHERE number IN (2, 4)")
    assert faults()["seals"] == (
        "seals 2 to 2 are missing from the database. seals 4 to 4 are missing from the database. "
    )


def test_a_seal_file_that_is_cut_edited_or_missing_is_found(folder, sealed, seal_notes):
    seal_notes(3)
    lines = folder.seals.read_bytes().splitlines(keepends=True)
    folder.seals.write_bytes(b"".join(lines).replace(lines[1], lines[1].replace(b",13,", b",31,")))
    assert faults() == {"seals": "seal 2 is different in the seal file. "}
    folder.seals.unlink()
    assert faults() == {"seals": "seals 1 to 3 are missing from the seal file. "}
    folder.seals.write_bytes(lines[0])
    seal_notes(1)
    assert faults() == {"seals": "seals 2 to 3 are missing from the seal file. "}
    folder.public_keys.unlink()
    assert "seal 1 is not signed by a known key" in faults()["seals"]


def test_a_worker_killed_before_or_while_it_files_a_seal_raises_no_alarm(
    folder, sealed, story, taker, seal_notes, monkeypatch
):
    add_note(taker, story, "Sealed, but not filed")
    with monkeypatch.context() as patch:
        patch.setattr(SealFolder, "append", lambda *args: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            seals.seal(folder)
    assert Seal.objects.count() == 2
    assert faults() == {}
    with folder.seals.open("ab") as file:
        file.write(b'{"leaves":[["case:')
    assert faults() == {}
    seal_notes(2)
    assert [seal.number for _, seal in folder.filed()] == [1, 2, 3, 4]
    assert faults() == {}


def test_a_restored_backup_is_a_fault_until_it_is_accepted(folder, sealed, seal_notes, capsys):
    with transaction.atomic():
        seal_notes(2)
        transaction.set_rollback(True)
    seal_notes(1)
    assert faults().keys() == {sealed, "seals"}
    assert faults()["seals"] == "seals 2 to 3 are missing from the database. "

    call_command("seal_audit", accept="Restored after a disk failure")
    call_command("verify_audit")
    assert "Accepted in seal 5: Restored after a disk failure" in capsys.readouterr().out
    as_superuser("DELETE FROM audit_seal WHERE number = 4")
    assert "seals 2 to 4 are missing" in faults()["seals"]


def test_keys_rotate_and_a_retired_one_signs_no_more(folder, sealed, seal_notes):
    stolen = folder.private_key.read_bytes()
    call_command("rotate_seal_key")
    seal_notes(1)
    assert [seal.statement["key"] for seal in Seal.objects.order_by("pk")] == folder.trusted()
    assert faults() == {}
    folder.private_key.write_bytes(stolen)
    seal_notes(1)
    assert faults() == {"seals": "seal 3 is signed by a retired key. "}

    folder.private_key.unlink()
    with pytest.raises(ImproperlyConfigured, match=r"private-key\.pem"):
        seal_notes(1)


@pytest.mark.parametrize(
    ("statements", "problem"),
    [
        (["UPDATE audit_access SET subjects = '{}'"], "was altered"),
        (["UPDATE audit_accessterms SET text = 'x'"], "was altered"),
        (["DELETE FROM audit_accessterms"], "was altered"),
        (["DELETE FROM audit_access"], "was removed"),
        (["DELETE FROM audit_access", BARE_LEAVES], "is not as seal 2"),
    ],
)
def test_the_access_log_is_sealed_too(folder, sealed, taker, statements, problem):
    access.log(taker, "search", "/cases/", [sealed], "a neighbour")
    seals.seal(folder)
    as_superuser(*statements)
    assert problem in faults()["access:AAA.call_taker"]


def test_the_worker_seals_what_waits_but_only_if_it_has_a_folder(folder, story, settings):
    settings.SEAL_DIR = ""
    tasks.seal()
    assert not Seal.objects.exists()
    with pytest.raises(ImproperlyConfigured, match="set VIGIE_SEAL_DIR"):
        seal_folder.required()
    settings.SEAL_DIR = str(folder.path)
    tasks.seal()
    assert (Leaf.objects.filter(seal=None).count(), faults()) == (0, {})


def test_a_log_entry_rehashed_after_a_change_is_found(folder, sealed, taker):
    access.log(taker, "search", "/cases/", [sealed], "a neighbour")
    entry = Access.objects.get()
    entry.page = "/board/"
    as_superuser(
        "UPDATE audit_access SET page = %s, hash = %s",
        values=[entry.page, hashing.digest(entry, access.FIELDS)],
    )
    assert "was rewritten" in faults()["access:AAA.call_taker"]


def test_a_seal_signed_again_with_the_real_key_differs_from_the_file_and_the_next(
    folder, sealed, seal_notes
):
    seal_notes(1)
    first = Seal.objects.get(number=1).statement
    fields = {name: first[name] for name in first.keys() - {"kind", "key", "signature"}}
    again = signing.sign(folder.key(), "seal", **fields | {"at": timezone.now()})
    as_superuser(
        "UPDATE audit_seal SET statement = %s WHERE number = 1", values=[json.dumps(again)]
    )
    assert faults() == {
        "seals": "seal 1 is different in the seal file. seal 2 does not follow the one before. "
    }


@pytest.mark.parametrize("junk", [b"not JSON\n", b'{"seal": {"number": "1"}, "leaves": []}\n'])
def test_a_seal_file_that_holds_only_junk_does_not_stop_sealing(folder, story, junk):
    folder.new_key()
    folder.seals.write_bytes(junk)
    seals.seal_all(folder)
    assert (folder.last().number, faults()) == (Seal.objects.count(), {})


@pytest.mark.parametrize(
    "content", [b"", b"-----BEGIN PUBLIC KEY-----\nAAAA\n-----END PUBLIC KEY-----\n"]
)
def test_a_damaged_file_of_public_keys_is_named(folder, content):
    folder.new_key()
    folder.public_keys.write_bytes(content)
    with pytest.raises(ImproperlyConfigured, match=r"public-keys\.pem cannot be used"):
        seals.seal(folder)


def test_a_private_key_from_elsewhere_seals_nothing(folder, tmp_path):
    other = SealFolder(tmp_path / "other")
    for one in (folder, other):
        one.new_key()
    other.private_key.replace(folder.private_key)
    with pytest.raises(ImproperlyConfigured, match="matches no key"):
        seals.seal(folder)
    assert not Seal.objects.exists()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda statement: statement | {"number": 2},
        lambda statement: statement | {"signature": "not hexadecimal"},
        lambda statement: {"kind": "seal"},
        lambda statement: None,
    ],
)
def test_a_statement_that_is_changed_or_malformed_is_not_signed(spoil):
    statement = signing.sign(Ed25519PrivateKey.generate(), "seal", number=1)
    assert signing.is_signed(statement, "seal", None)
    assert not signing.is_signed(spoil(statement), "seal", None)
