"""Put the same queries to addok, the French state's geocoder, on a Redis of its own."""

import json
import os
import socket
import subprocess
import time
from collections.abc import Iterable
from pathlib import Path

from places.entries import Entry

# As the national service sets it up, with the French plug-ins.
CONFIG = """
QUERY_PROCESSORS_PYPATHS = [
    "addok.helpers.text.check_query_length",
    "addok_france.extract_address",
    "addok_france.clean_query",
    "addok_france.remove_leading_zeros",
]
PROCESSORS_PYPATHS = [
    "addok.helpers.text.tokenize",
    "addok.helpers.text.normalize",
    "addok_france.glue_ordinal",
    "addok_france.fold_ordinal",
    "addok_france.flag_housenumber",
    "addok.helpers.text.synonymize",
    "addok_fr.phonemicize",
]
SEARCH_RESULT_PROCESSORS_PYPATHS = [
    "addok.helpers.results.match_housenumber",
    "addok_france.make_labels",
    "addok.helpers.results.score_by_importance",
    "addok.helpers.results.score_by_autocomplete_distance",
    "addok.helpers.results.score_by_ngram_distance",
    "addok.helpers.results.score_by_geo_distance",
    "addok.helpers.results.adjust_scores",
]
"""
SEARCH = """
import json, sys
from addok.config import config
config.load()
from addok.core import search
found = [
    [[one.name, one.city] for one in search(text, limit=6, autocomplete=autocomplete)[:1]]
    for autocomplete in (False, True)
    for text in json.load(open(sys.argv[1]))
]
json.dump(found, open(sys.argv[1], "w"))
"""

Firsts = list[list[str] | None]


def ask_addok(
    environment: Path, entries: Iterable[Entry], texts: list[str], folder: Path
) -> tuple[Firsts, Firsts]:
    """The street and town of each first result: without its autocompletion, and with it."""
    documents, config, queries = (folder / name for name in ("streets", "addok.conf", "queries"))
    _write_documents(entries, documents)
    config.write_text(CONFIG)
    queries.write_text(json.dumps(texts))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    settings = {key: value for key, value in os.environ.items() if key != "REDIS_SOCKET"}
    settings |= {"ADDOK_CONFIG_MODULE": str(config), "REDIS_HOST": "127.0.0.1", "REDIS_PORT": port}
    command = ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as redis:
        try:
            time.sleep(1)
            if redis.poll() is not None:
                raise SystemExit("redis-server did not start.")
            for program, *arguments in (
                ("addok", "batch", documents),
                ("addok", "ngrams"),
                ("python", "-c", SEARCH, queries),
            ):
                step = [environment / "bin" / program, *arguments]
                subprocess.run(step, env=settings, check=True, stdout=subprocess.DEVNULL)
        finally:
            redis.terminate()
    firsts = [found[0] if found else None for found in json.loads(queries.read_text())]
    return firsts[: len(texts)], firsts[len(texts) :]


def _write_documents(entries: Iterable[Entry], path: Path) -> None:
    streets: dict[tuple[str, str], dict] = {}
    for entry in entries:
        position = {"lat": entry.latitude, "lon": entry.longitude}
        key = entry.names[0], entry.towns[0]
        if key not in streets:
            streets[key] = {"id": str(len(streets)), "type": "street", "housenumbers": {}}
            streets[key] |= {"name": key[0], "city": key[1], "postcode": entry.postcode, **position}
        streets[key]["housenumbers"][entry.number] = position
    with path.open("w") as file:
        file.writelines(f"{json.dumps(street)}\n" for street in streets.values())
