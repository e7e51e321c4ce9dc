"""What the running code offers to programs, in the form that `comparison.breaks` takes.

A release runs this file too, so it uses only what the first release had.
"""

import hashlib
import inspect
import pkgutil
import re
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from django.apps import apps
from django.core.management import get_commands, load_command_class
from django.db import connection
from django.urls import URLResolver, get_resolver
from drf_spectacular.generators import SchemaGenerator

from audit.history import Tracked

from . import openapi
from .comparison import INSIDE, OPTIONAL, REQUIRED
from .stored import ROOT


def describe():
    return {
        "api": api(),
        "routes": routes(),
        "commands": commands(),
        "columns": columns(),
        "migrations": migrations(),
        "python": python(_documented_names()),
    }


def api():
    return openapi.flatten(SchemaGenerator().get_schema(public=True))


def routes():
    def paths(resolver, prefix):
        for entry in resolver.url_patterns:
            path = prefix + str(entry.pattern)
            yield from paths(entry, path) if isinstance(entry, URLResolver) else [path]

    # The demo has all of the site's routes. No caller sees the name of a variable part.
    found = paths(get_resolver("vigie.demo.urls"), "/")
    return {re.sub(r"\(\?P<.*?\)|<.*?>", "<>", path): [] for path in found}


def commands():
    # The demo's own command is a step of its launcher.
    ours = {app.name for app in _own_apps()} - {"vigie.demo"}
    entries = {}
    for name, app in get_commands().items():
        if app not in ours:
            continue
        entries[f"vigie {name}"] = []
        arguments = load_command_class(app, name).create_parser("vigie", name)._actions
        positional = [argument for argument in arguments if not argument.option_strings]
        for argument in arguments:
            traits = [REQUIRED if argument.required else OPTIONAL]
            traits.append("a switch" if argument.nargs == 0 else "takes a value")
            traits += ["takes several"] if argument.nargs in ("*", "+") else []
            traits += [f"allows {choice!r}" for choice in argument.choices or []]
            for key in argument.option_strings or [f"argument {positional.index(argument) + 1}"]:
                entries[f"vigie {name}{INSIDE}{key}"] = traits
    return entries


def columns():
    tracked = [model for model in apps.get_models() if issubclass(model, Tracked)]
    histories = [model.history.model for model in tracked]
    models = [*tracked, *histories, *apps.get_app_config("audit").get_models()]
    entries = {}
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT table_name, column_name, udt_name FROM information_schema.columns"
            " WHERE table_schema = current_schema() AND table_name = ANY(%s)",
            [[model._meta.db_table for model in models]],
        )
        for table, column, kind in cursor.fetchall():
            entries |= {table: [], f"{table}{INSIDE}{column}": [kind]}
    return entries


def migrations():
    files = [file for app in _own_apps() for file in Path(app.path).glob("migrations/[0-9]*.py")]
    return {
        str(file.relative_to(ROOT)): [f"sha256 {hashlib.sha256(file.read_bytes()).hexdigest()}"]
        for file in files
    }


def python(names):
    """Those of the dotted names that exist, with the parameters of each function."""
    entries = {}
    for name in names:
        # A module is not imported: `vigie.wsgi` would start the site.
        with suppress(ImportError):
            if find_spec(name):
                entries[name] = []
                continue
        with suppress(ImportError, AttributeError):
            found = pkgutil.resolve_name(name)
            entries[name] = []
            if inspect.isfunction(found):
                entries |= dict(_parameters(name, found))
    return entries


def _parameters(name, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values(), 1):
        stars = {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind)
        traits = [OPTIONAL if stars or parameter.default is not parameter.empty else REQUIRED]
        if parameter.kind <= parameter.POSITIONAL_OR_KEYWORD:
            traits.append(f"in position {position}")
        yield name + INSIDE + (stars or parameter.name), traits


def _documented_names():
    packages = "|".join({app.name.partition(".")[0] for app in _own_apps()})
    text = "".join(page.read_text() for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")])
    return set(re.findall(rf"`((?:{packages})(?:\.\w+)+)`", text))


def _own_apps():
    configs = apps.get_app_configs()
    return [app for app in configs if Path(app.path) == ROOT.joinpath(*app.name.split("."))]
