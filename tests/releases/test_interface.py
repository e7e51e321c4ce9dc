"""A program written against a release still finds all that it uses. See docs/releases.md."""

from functools import cache

import pytest

from . import interface
from .comparison import INSIDE, breaks
from .stored import FIRST, FOLDERS, RELEASES, interface_of

today = cache(lambda section: getattr(interface, section)())
each_folder = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def check(released, offered):
    assert released, "the snapshot is empty"
    found = breaks(released, offered)
    assert not found, "\n".join(found)


def test_the_releases_are_found():
    assert {FIRST.name, "6570599"} <= {release.name for release in RELEASES}


@each_folder
@pytest.mark.parametrize("section", ["api", "routes", "commands", "migrations"])
def test_nothing_is_taken_away(folder, section):
    check(interface_of(folder)[section], today(section))


@each_folder
def test_no_audited_column_is_renamed_dropped_or_retyped(folder, db):
    check(interface_of(folder)["columns"], today("columns"))


@each_folder
def test_the_python_names_in_its_docs_remain(folder):
    released = interface_of(folder)["python"]
    check(released, interface.python(name for name in released if INSIDE not in name))
