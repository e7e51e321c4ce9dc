import re

import pytest
import yaml
from django.core.files.uploadedfile import SimpleUploadedFile

from protocols.engine import files
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Protocol
from protocols.models import Draft
from tests.factories import row
from tests.protocols.drafting import approve, draft_of, pain_from

URL = "/admin/rulebook/import/"
TEXT = """\
format: 1
number: 0110
title: {fr: Fièvre, nl: Koorts, en: no}
rows:
  - key: a
    label: {fr: a, nl: a, en: a}
    level: 1
"""


@pytest.fixture
def editor(client, staff):
    client.force_login(user := staff("protocol_editor"))
    return user


@pytest.fixture
def send(client, editor):
    def upload(content, **fields):
        content = content if isinstance(content, bytes) else content.encode()
        return client.post(URL, {"file": SimpleUploadedFile("mine.yaml", content), **fields}).json()

    return upload


def seen(answer):
    return re.search(r'name="seen" value="(\w+)"', answer["preview"])[1]


def test_an_export_is_read_back_whole(be):
    words = [
        "no",
        "011",
        "~",
        "1e3",
        " a: b #c ",
        "é\n\n  x\t",
        "\u2028\x85\x07",
        "🚑",
        "*a",
        "null",
    ]
    example = {
        "title": "no",
        "level": "1",
        "facts": {"fever": "true"},
        "rows": {"033.blast": False},
    }
    odd = Protocol(
        format=1, number="0110", title={"no": "no"}, keywords={"fr": words}, examples=[example]
    )
    book = Rulebook(be.frame, [*be.protocols.values(), odd])
    document = files.Import("be.yaml", files.export(book).encode())
    assert (document.frame, document.protocols) == (be.frame, tuple(book.protocols.values()))


def test_a_centres_own_export_changes_nothing_even_from_windows(client, editor, send):
    approve(pain_from(editor, 6.5).amendment)
    text = client.get("/admin/rulebook/export/").text
    assert (
        "same as what is in force" in send(text.replace("\n", "\r\n").encode("utf-16"))["preview"]
    )


def test_an_import_makes_drafts_only_after_its_preview(send):
    preview = send(TEXT.encode("utf-8-sig"))
    assert "preview" in send(TEXT.replace("level: 1", "level: 8"), seen=seen(preview), part="0110")
    assert not Draft.objects.exists()
    answer = send(TEXT, seen=seen(preview), part="0110")
    draft = Draft.objects.get()
    assert (answer["url"], draft.amendment.state) == (draft.amendment.get_absolute_url(), "draft")
    assert (draft.number, draft.content["title"]["en"]) == ("0110", "no")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (TEXT.replace("level: 1", "level: 9"), "line 5: .*Unknown level 9"),
        (TEXT.replace("level: 1", "refer: 999"), "line 5: .*cannot point to protocol 999"),
        (TEXT.replace("level", "levle"), "line 7: .*no such field"),
        (TEXT + "\tx: [", "line 8: .*replace its tab"),
        (TEXT.encode("cp1252"), "line 3: not text in UTF-8"),
        (TEXT + "# \x00", "line 8: character U.0000"),
        (TEXT + "review: " + "[" * 40 + "]" * 40, "line 8: nested more than 30"),
        ("name,level\n", "line 1: this is neither"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_bad_file_is_refused_whole(send, content, cause):
    assert re.match(f"mine.yaml, {cause}", send(content)["detail"])
    assert not Draft.objects.exists()


def test_only_the_import_takes_a_large_file(client, editor, send):
    def status(url, size):
        return client.post(url, {"file": SimpleUploadedFile("a.yaml", b"#" * size)}).status_code

    assert status(URL, 2**20) == 200
    # The page also takes a grid, which may be larger than a rulebook.
    assert "larger than" in send("#" * 5 * 2**20)["detail"]
    assert status(URL, 11 * 2**20) == 413
    assert status("/admin/rulebook/", 2**20) == 413


def test_the_shipped_rulebook_is_offered_without_undoing_the_centres_edits(client, editor):
    approve(draft_of(editor, "065", title={"en": "Ours"}).amendment)
    preview = client.post(URL, {"shipped": 1}).json()["preview"]
    assert "Your centre has edited this" in preview
    assert re.findall(r'name="part" value="(\w*)"( checked)?', preview) == [("065", "")]


def line_of(text, words):
    return text.count("\n", 0, text.index(words)) + 1


@pytest.mark.parametrize(
    ("extra", "cause", "at"),
    [
        ({"rows": [row("group", row("inner", level="99"))]}, "Unknown level 99", "key: inner"),
        ({"advice": [{"text": {"en": "Juggle"}, "card": "juggling"}]}, "juggling", "- text:"),
        ({"number": "000", "title": {"en": "Twin"}}, "given twice", "- format: 1"),
    ],
)
def test_a_fault_in_a_whole_rulebook_is_refused_with_its_own_line(be, send, extra, cause, at):
    start = files.export(Rulebook(be.frame, [be.protocols["000"]]))
    added = yaml.safe_dump(
        [{"format": 1, "number": "900", "title": {"en": "x"}} | extra], sort_keys=False
    )
    line = start.count("\n") + line_of(added, at)
    assert re.match(f"mine.yaml, line {line}: .*{cause}", send(start + added)["detail"])


def test_a_fault_that_a_file_causes_elsewhere_is_refused_at_its_first_line(send):
    detail = send(TEXT.replace("0110", "000"))["detail"]
    assert re.match("mine.yaml, line [12]: .*earlier row of the general assessment", detail)
