"""Québec's extract, read by a pattern that shares nothing with the importer."""

import re
from pathlib import Path

import pytest

SHARED = Path(__file__).parents[4] / "shared"
GRID = SHARED / "sources" / "quebec-mpds-grid.tsv"
needs_shared = pytest.mark.skipif(not GRID.exists(), reason="../shared holds the source grid")

_LINE = re.compile(r"(?:(\d+)\t+|\t)([EDCBAO])\t(\d+)\t([A-Z]?)\t+([^\t]+)\t(P\d|NA)\t(.*)")
_COLUMNS = ["pr_dea", "pr_1", "pr_2", "pr_3", "pr_3_modulable", "secondary_regulation"]


def rows():
    return [line.split("\t") for line in GRID.read_text().splitlines()]


def codes():
    """By code: its level, the marks that can be placed, and whether it needs a review."""
    found = [m.groups() for line in GRID.read_text().splitlines() if (m := _LINE.search(line))]
    assert len(found) == 485
    expected = {}
    for protocol, letter, number, suffix, _, level, rest in found:
        protocol = protocol or "38"
        code = protocol + letter + number + suffix
        marked = [n for n, cell in enumerate(rest.split("\t")) if cell in ("x", "X")]
        shifted = int(protocol) >= 29 and bool(marked)
        marks = [] if shifted else [_COLUMNS[n] for n in marked]
        expected[code] = (None if level == "NA" else level, marks, shifted or code in expected)
    return expected
