import json

import pytest

from tests.demo import vigie

pytestmark = pytest.mark.slow

GOOD = '{"rulebook": "be", "protocols": ["033"], "facts": {"age": "P42Y", "pain": 7}}'


def lines(done):
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_triage_answers_each_line_and_goes_on_after_a_bad_one():
    bad = {
        b"not json": "not JSON",
        b"[1]": "JSON object",
        b"[" * 100_000: "not JSON",
        b"{}": "rulebook",
        b'{"rulebook": "../be"}': "unknown rulebook",
        b'{"rulebook": "be", "facts": {"pain": 14}}': "facts.pain",
        b'{"rulebook": "be", "facts": {"pain": NaN}}': "facts.pain",
        b'{"rulebook": "be", "rows": {"\\ud800": true}}': "no such row",
        b'{"rulebook": "be", "facts": {"age": "3 ann\xe9es"}}': "UTF-8",
        b" " * 3_000_000: "longer than",
    }
    *errors, result = lines(vigie("triage", stdin=b"\n".join([*bad, b"", GOOD.encode()])))
    for error, cause in zip(errors, bad.values(), strict=True):
        assert error.keys() == {"error"}
        assert cause in error["error"]
    assert (result["level"], result["resources"]) == ("2", ["smur", "ambulance"])
    assert result.keys() >= {"actions", "matched", "open"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_triage_reads_what_windows_writes(encoding):
    results = lines(vigie("triage", stdin=f"{GOOD}\r\n{GOOD}\r\n".encode(encoding)))
    assert [result["level"] for result in results] == ["2", "2"]


def test_search_answers_each_line_and_goes_on_after_a_bad_one():
    bad = {
        b"not json": "not JSON",
        b"{}": "text",
        b'{"text": 3}': "text",
        b'{"text": "%s"}' % (b"a" * 2001): "longer than",
    }
    good = [b'{"text": "il ne respire plus", "lang": "fr"}', b'{"text": ""}']
    *errors, arrest, empty = lines(vigie("search", "be", stdin=b"\n".join([*bad, *good])))
    for error, cause in zip(errors, bad.values(), strict=True):
        assert cause in error["error"]
    assert (arrest["protocols"][0], arrest["danger"]) == ("003", ["arrest"])
    assert empty == {"protocols": [], "danger": []}


def test_rulebook_rows_lists_each_row_with_its_path():
    rows = lines(vigie("rulebook_rows", "be"))
    assert len({row["key"] for row in rows}) == len(rows)
    assert len([row for row in rows if row["protocol"] not in ("000", "NET")]) == 674
    (strong,) = (
        r for r in rows if r["protocol"] == "033" and r["path"]["fr"] == ["Douleur", "Forte"]
    )
    assert (strong["level"], strong["resources"], strong["actions"]) == ("3", ["pit"], [])
    assert strong["path"]["nl"] == ["Pijn", "Hevig"]


@pytest.mark.parametrize("command", ["rulebook_rows", "search"])
def test_an_unknown_rulebook_is_named(command):
    done = vigie(command, "xx")
    assert done.returncode == 1
    assert "unknown rulebook 'xx'" in done.stderr
