"""The folders that `record` writes, one for each release."""

import json
import lzma
from pathlib import Path

import psycopg

ROOT = Path(__file__).parents[2]
DATA = Path(__file__).with_name("data")
FIRST = DATA / "961cd16"
UNRELEASED = DATA / "unreleased"
FOLDERS = sorted(path for path in DATA.glob("*") if path.is_dir())
RELEASES = [folder for folder in FOLDERS if folder != UNRELEASED]
SECRET_KEY = "a throwaway key, for recorded releases and for nothing else"


def interface_of(folder):
    return json.loads((folder / "interface.json").read_bytes())


def readings_of(release):
    return json.loads(lzma.decompress((release / "readings.json.xz").read_bytes()))


def previous_release():
    """The one with the most migrations or, of two that have the same, the later to be recorded."""

    def age(release):
        return len(interface_of(release)["migrations"]), readings_of(release)["moment"]

    return max(RELEASES, key=age)


def load_database(release, url):
    with psycopg.connect(url) as connection:
        connection.execute(lzma.decompress((release / "database.sql.xz").read_bytes()))
