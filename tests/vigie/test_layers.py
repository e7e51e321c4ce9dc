"""Templates and scripts keep to the layers that import-linter holds Python to."""

import re
import tomllib
from pathlib import Path

import pytest
from django.contrib.staticfiles import finders
from django.template import engines
from django.template.loader import get_template
from django.urls import URLResolver, get_resolver, reverse

from accounts import slots

ROOT = Path(__file__).parents[2]
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text())
LAYERS = SETTINGS["tool"]["importlinter"]["contracts"][0]["layers"]
# Every page stands in the site's layout, and may use its shared styles and scripts.
LAYOUT = ("base.html", "admin/base_site.html", "admin:index", "vigie/")
# The editor's preview is drawn by the console's own files, so a doctor sees what a call-taker will.
BORROWED = {"console/console.css", "console/fact.html", "console/prompts.html", "console/rows.html"}
TEMPLATES = [path for layer in LAYERS for path in (ROOT / layer).glob("**/templates/**/*.html")]
REFERENCE = re.compile(r"""{% (url|include|extends|static) ["']([^"']+)["']""")


def package_of(path):
    path = Path(path)
    return path.relative_to(ROOT).parts[0] if path.is_relative_to(ROOT) else None


def views(patterns, prefix=""):
    for entry in patterns:
        if isinstance(entry, URLResolver):
            inner = f"{prefix}{entry.namespace}:" if entry.namespace else prefix
            yield from views(entry.url_patterns, inner)
        else:
            yield f"{prefix}{entry.name}", entry.lookup_str.partition(".")[0]


def used_by(text):
    """Each name in a template, with the package that it belongs to."""
    routes = dict(views(get_resolver("vigie.demo.urls").url_patterns))
    for tag, name in REFERENCE.findall(text):
        if name.startswith(LAYOUT):
            continue
        if tag == "url":
            yield name, routes[name]
        elif tag == "static":
            yield name, package_of(finders.find(name))
        else:
            yield name, package_of(get_template(name).origin.name)
    libraries = engines["django"].engine.libraries
    for names in re.findall(r"{% load (.+?) %}", text):
        for name in names.split(" from ")[-1].split():
            yield name, libraries[name].partition(".")[0]


def above(package):
    return LAYERS[: LAYERS.index(package)]


@pytest.mark.parametrize(
    "line",
    [
        "{% url 'paperwork-case' case.reference %}",
        '{% include "oversight/case_links.html" %}',
        "{% static 'paperwork/paperwork.css' %}",
    ],
)
def test_a_name_is_traced_to_its_package(line):
    assert [package for _name, package in used_by(line)] == ["reporting"]


def test_no_template_reaches_into_a_package_above_its_own():
    reaching = [
        f"{path.relative_to(ROOT)}: {name}"
        for path in TEMPLATES
        for name, package in used_by(path.read_text())
        if package in above(package_of(path)) and name not in BORROWED
    ]
    assert not reaching, "\n".join([*reaching, "Leave a {% slot %}: see docs/architecture.md"])


def test_no_script_imports_from_a_package_above_its_own():
    reaching = [
        f"{path.relative_to(ROOT)}: {name}"
        for layer in LAYERS
        for path in (ROOT / layer).glob("**/static/**/*.js")
        for name in re.findall(r'(?:from|import) "\.\./([^"]+)"', path.read_text())
        if not name.startswith(LAYOUT) and package_of(finders.find(name)) in above(layer)
    ]
    assert not reaching


def test_the_slots_that_are_filled_are_those_that_pages_leave():
    left = {name for t in TEMPLATES for name in re.findall(r'{% slot "(.+?)" %}', t.read_text())}
    assert left == slots.PARTS.keys()


@pytest.mark.parametrize(("role", "reviews"), [("call_taker", False), ("supervisor", True)])
def test_a_slot_is_drawn_with_the_pages_context(client, staff, case, role, reviews):
    client.force_login(staff(role))
    page = client.get(case.get_absolute_url()).text
    assert f'href="{reverse("paperwork-case", args=[case.reference])}"' in page
    assert f'href="{reverse("reconstruction", args=[case.reference])}"' in page
    assert (f'href="{reverse("reviewing", args=[case.reference])}"' in page) == reviews
