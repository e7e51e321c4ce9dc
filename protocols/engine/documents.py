"""Read YAML however it was saved, within limits, and remember the line of each value."""

import codecs
from typing import Any, TypeVar

import yaml
from pydantic import TypeAdapter, ValidationError

from .errors import FileError
from .errors import gettext_noop as _

T = TypeVar("T")
Place = tuple[str | int, ...]

MAX_DEPTH = 30
MAX_VALUES = 300_000
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_CAUSES = {
    "missing": _("%(field)s: this field is missing"),
    "string_too_short": _("%(field)s: this field is empty"),
    "extra_forbidden": _("%(field)s: there is no such field"),
}


class Document:
    def __init__(self, name: str, content: bytes, limit: int) -> None:
        self.name = name
        self._lines: dict[Place, int] = {}
        if len(content) > limit:
            raise FileError(name, 0, _("larger than %(limit)s bytes"), limit=limit)
        text = self._decode(content)
        try:
            events = yaml.parse(text, _LOADER)
            first = next((event for event in events if isinstance(event, yaml.NodeEvent)), None)
            if first is None:
                raise FileError(name, 0, _("the file is empty"))
            self.data: Any = self._build(first, events, ())
            for event in events:
                if isinstance(event, yaml.NodeEvent):
                    raise self._fault(event, _("a file holds one document"))
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            message = _("this is not valid YAML (%(cause)s)")
            if set("".join(text.splitlines()[line - 1 : line])) & {"\t", "\xa0"}:
                message = _("this is not valid YAML: replace its tab or no-break space by spaces")
            raise FileError(name, line, message, cause=error.problem) from None

    def read(self, shape: TypeAdapter[T]) -> T:
        try:
            return shape.validate_python(self.data)
        except ValidationError as error:
            fault = error.errors()[0]
            field = ".".join(map(str, fault["loc"]))[:200]
            message = _CAUSES.get(fault["type"], "%(field)s: %(cause)s")
            raise self.refusal(fault["loc"], message, field=field, cause=fault["msg"]) from None

    def refusal(self, place: Place, template: str, **params: object) -> FileError:
        above = (place[:n] for n in range(len(place), -1, -1))
        line = next(self._lines[part] for part in above if part in self._lines)
        return FileError(self.name, line, template, **params)

    def _decode(self, content: bytes) -> str:
        encoding = "utf-8-sig"
        if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
            encoding = "utf-32"
        elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            encoding = "utf-16"
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as error:
            line = content.count(b"\n", 0, error.start) + 1
            raise FileError(self.name, line, _("not text in UTF-8; save it as UTF-8")) from None
        if found := yaml.reader.Reader.NON_PRINTABLE.search(text):
            line = text.count("\n", 0, found.start()) + 1
            message = _("character U+%(code)s is not text; remove it, or save it as UTF-8")
            raise FileError(self.name, line, message, code=f"{ord(found[0]):04X}")
        return text

    def _build(self, event: Any, events: Any, place: Place) -> object:
        """Every scalar stays text, so neither `no` nor `011` is misread. The schema types it."""
        self._lines[place] = event.start_mark.line + 1
        if len(place) > MAX_DEPTH:
            raise self._fault(event, _("nested more than %(limit)s deep"), limit=MAX_DEPTH)
        if len(self._lines) > MAX_VALUES:
            raise self._fault(event, _("more than %(limit)s values"), limit=MAX_VALUES)
        if isinstance(event, yaml.ScalarEvent):
            return event.value
        if isinstance(event, yaml.SequenceStartEvent):
            items: list[object] = []
            while not isinstance(item := next(events), yaml.SequenceEndEvent):
                items.append(self._build(item, events, (*place, len(items))))
            return items
        if isinstance(event, yaml.MappingStartEvent):
            entries: dict[str, object] = {}
            while not isinstance(key := next(events), yaml.MappingEndEvent):
                if not isinstance(key, yaml.ScalarEvent):
                    raise self._fault(key, _("a key must be plain text"))
                if key.value in entries:
                    raise self._fault(key, _("`%(key)s` is given twice"), key=key.value[:80])
                entries[key.value] = self._build(next(events), events, (*place, key.value))
            return entries
        raise self._fault(event, _("aliases are not allowed: write the value out"))

    def _fault(self, event: Any, template: str, **params: object) -> FileError:
        return FileError(self.name, event.start_mark.line + 1, template, **params)
