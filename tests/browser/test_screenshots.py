"""A page that changes so much that its picture cannot be taken fails here."""

import re

import pytest

from scripts.screenshots import DOCS, PICTURES, take_all


def test_every_picture_in_the_docs_comes_from_make_screenshots():
    pages = [*DOCS.glob("*.md"), *DOCS.parent.glob("*.md")]
    shown = {
        (page.parent / link).resolve()
        for page in pages
        for link in re.findall(r"!\[.*?\]\((.+?)\)", page.read_text())
    }
    assert shown == {DOCS / name for name in PICTURES} == set(DOCS.glob("*.png"))


@pytest.mark.slow
def test_every_picture_can_be_taken(chromium_path, tmp_path):
    take_all(chromium_path, tmp_path)
    assert {file.name for file in tmp_path.iterdir()} == PICTURES.keys()
