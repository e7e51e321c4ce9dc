"""Write a release's folder. `record` runs this file inside the release's exported code."""

import json
import lzma
import sys
import tarfile
from pathlib import Path

import time_machine
from django.core.management import call_command, get_commands
from django.utils import timezone

from dispatch.models import Case

from . import interface, scenario
from .program import Program
from .stored import ROOT

# What a case has stored. Its offers and repeats are advice, which a later release may improve.
PARTS = (
    *("", "answers/", "decisions/", "notes/", "cards/", "timeline/", "engagements/", "callbacks/"),
    *("handovers/", "alerts/", "regulations/", "liaisons/", "consultations/"),
    "hub-sante/messages/",
)


def write_interface(folder):
    """One name a line, so that it can be searched."""
    sections = []
    for section, entries in interface.describe().items():
        lines = (f"{json.dumps(name)}: {json.dumps(entries[name])}" for name in sorted(entries))
        sections.append(f'"{section}": {{\n' + ",\n".join(lines) + "\n}")
    (folder / "interface.json").write_text("{\n" + ",\n".join(sections) + "\n}\n")


def write_data(folder):
    tokens = scenario.play(folder)
    # Whether a callback is due depends on the clock, so later readings stop it at this moment too.
    moment, routes = timezone.now(), interface.api()
    with time_machine.travel(moment, tick=False):
        centres = {
            rulebook: {"token": token, "said": _read_centre(Program(token), rulebook, routes)}
            for rulebook, token in tokens.items()
        }
    readings = json.dumps({"moment": moment.isoformat(), "centres": centres})
    (folder / "readings.json.xz").write_bytes(lzma.compress(readings.encode()))
    with tarfile.open(folder / "rulebooks.tar.xz", "w:xz") as archive:
        archive.add(ROOT / "fixtures/rulebooks", ".")
    if "backup" in get_commands():
        call_command("seal_audit")
        call_command("backup", folder / "backup.zip")


def _read_centre(api, rulebook, routes):
    paths = []
    for case in Case.objects.filter(centre__rulebook=rulebook).order_by("pk"):
        parts = [part for part in PARTS if f"GET /api/v1/cases/{{reference}}/{part}" in routes]
        if hasattr(case, "forms"):
            parts += [f"patients/{f.patient.number}/forms/{f.kind}/" for f in case.forms.all()]
            # A download is an event of its case, so the files come before the timeline.
            paths.append(f"documents/?case={case.reference}")
            paths += [f"documents/{document.pk}/file/" for document in case.documents.all()]
        paths += [f"cases/{case.reference}/{part}" for part in parts]
    said = {path: api.read(path) for path in paths}
    assert not [path for path, body in said.items() if body.keys() == {"status"}], said
    return said


def check_imports(checkout):
    """The checkout is installed, so it would supply a package that the release lacks."""
    for name, module in list(sys.modules.items()):
        package = Path(checkout, name.partition(".")[0])
        assert not Path(getattr(module, "__file__", None) or "/").is_relative_to(package), name
