"""Check a case file with no database. docs/audit-formats.md gives the same steps in words."""

import hashlib
import json
import zlib
from pathlib import Path
from typing import IO, Any, NamedTuple
from zipfile import BadZipFile, ZipFile

from audit import hashing, seals

FORMAT = 1
# A copy for one patient. It proves the event that issued it, and has no hash of any other.
EXTRACT_FORMAT = 2
ISSUED = "case_file.issued"
RECORD, PROOF = "record.json", "proof.json"
MAX_MB = 200


class Unproven(Exception):
    pass


class Proven(NamedTuple):
    subject: str
    files: list[str]
    events: int
    withheld: int
    sealed_at: str
    # Events whose own seal is by a key that was not given. The last seal still covers them.
    undated: int


def check(file: Path | IO[bytes], trusted: list[str]) -> Proven:
    try:
        with ZipFile(file) as archive:
            return _check(archive, trusted)
    except (BadZipFile, EOFError, NotImplementedError, RuntimeError, zlib.error) as error:
        raise Unproven(f"it is not a ZIP archive that can be read ({error})") from None
    except (AttributeError, LookupError, TypeError, ValueError):
        raise Unproven(f"its {PROOF} or {RECORD} is damaged") from None


def _require(condition: object, problem: str) -> None:
    if not condition:
        raise Unproven(problem)


def _check(archive: ZipFile, trusted: list[str]) -> Proven:
    members = [member for member in archive.infolist() if not member.is_dir()]
    names = [member.filename for member in members]
    size = sum(member.file_size for member in members)
    _require(size <= 2 * MAX_MB * 2**20, f"it unpacks to more than {2 * MAX_MB} MB")
    _require(len(set(names)) == len(names), "it holds two files of one name")
    _require(PROOF in names, f"it has no {PROOF}")
    proof = json.loads(archive.read(PROOF))
    _require(
        proof["format"] in (FORMAT, EXTRACT_FORMAT), "its format is of a later release of Vigie"
    )

    issued, proofs = proof["issued"], proof["events"]
    _require(proofs[-1]["seal"]["key"] in trusted, "it was sealed with another key")
    _require(issued["code"] == ISSUED, "its last event does not issue a case file")
    is_extract = proof["format"] == EXTRACT_FORMAT
    if is_extract:
        # Or a whole file could be passed off as an extract, to skip the check of its events.
        _require(issued["data"].get("format") == EXTRACT_FORMAT, "its format was altered")
        _check_sealed(issued, proofs[-1], proofs[-1]["leaf"][0], issued["sequence"])
    else:
        _check_event(issued, proofs, len(proofs))
    files = issued["data"]["files"]
    for name in sorted({*names, *files} - {PROOF}):
        _require(name in files, f"{name!r} was added")
        _require(name in names, f"{name!r} is missing")
        found = hashlib.sha256(archive.read(name)).hexdigest()
        _require(found == files[name], f"{name!r} was altered")

    entries = json.loads(archive.read(RECORD))["events"]
    if not is_extract:
        _check_chain(entries, proofs)
    undated = sum(each["seal"]["key"] not in trusted for each in proofs)
    sealed_at = proofs[-1]["seal"]["at"]
    return Proven(
        issued["subject"], sorted(files), len(entries) + 1, entries.count(None), sealed_at, undated
    )


def _check_chain(entries: list[Any], proofs: list[dict[str, Any]]) -> None:
    _require(len(entries) + 1 == len(proofs), "it lacks the proof of an event")
    for number, entry in enumerate(entries, 1):
        if entry:
            _check_event(entry["event"], proofs, number)
            for record, row in zip(entry["event"]["records"], entry["rows"], strict=True):
                matches = row is None or hashing.digest_of(row) == record["digest"]
                _require(matches, f"a row of event {number} was altered")


def _check_sealed(event: dict[str, Any], proof: dict[str, Any], subject: str, number: int) -> None:
    leaf = [subject, number, event["at"], hashing.digest_of(event)]
    _require(proof["leaf"] == leaf, f"event {number} is not the one that was sealed")
    _require(seals.proves(proof, None), f"the seal of event {number} does not hold")


def _check_event(event: dict[str, Any], proofs: list[dict[str, Any]], number: int) -> None:
    _check_sealed(event, proofs[number - 1], proofs[-1]["leaf"][0], number)
    previous = proofs[number - 2]["leaf"][-1] if number > 1 else ""
    _require(event["previous_hash"] == previous, f"the chain is broken before event {number}")
