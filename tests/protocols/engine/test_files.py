import pytest

from protocols.engine import files
from protocols.engine.errors import RulebookError

TEXT = """\
format: 1
number: 011
title: {fr: Fièvre, en: no}
rows:
  - key: a
    label: {en: Off}
    level: 1
"""


def read(tmp_path, content):
    path = tmp_path / "011.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return files.read_protocol(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_file_is_read_as_written_however_it_was_saved(tmp_path, encoding, newline):
    protocol = read(tmp_path, TEXT.replace("\n", newline).encode(encoding))
    assert protocol.number == "011"
    assert protocol.title == {"fr": "Fièvre", "en": "no"}
    assert (protocol.rows[0].label, protocol.rows[0].level) == ({"en": "Off"}, "1")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (TEXT + "    levle: 2\n", "011.yaml, line 8: rows.0.levle"),
        (TEXT + "    level: 2\n", "line 8: `level` is given twice"),
        (TEXT.replace("    level: 1\n", ""), "line 5: .* either an outcome or rows"),
        (TEXT.replace("format: 1", "format: 2"), "line 1: format"),
        (TEXT + "related: &a [x]\nreview: *a\n", "line 9: aliases"),
        (TEXT + "related: a: b\n", r"line 8: this is not valid YAML \(mapping values"),
        (TEXT + "[a, b]: c\n", "line 8: a key must be plain text"),
        (TEXT + "related: [" + "x," * 300_000 + "]", "more than 300000 values"),
        (TEXT + "---\n" + TEXT, "one document"),
        (TEXT + "related: " + "[" * 40 + "]" * 40, "nested more than 30"),
        (TEXT + "#" * 1_000_000, "larger than"),
        (TEXT.encode("cp1252"), "save it as UTF-8"),
        ("", "empty"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_bad_file_is_refused_with_its_line_and_cause(tmp_path, content, cause):
    with pytest.raises(RulebookError, match=cause):
        read(tmp_path, content)


def test_a_file_that_is_missing_is_named(tmp_path):
    with pytest.raises(RulebookError, match=r"012\.yaml: No such file"):
        files.read_protocol(tmp_path / "012.yaml")
