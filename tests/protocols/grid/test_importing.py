import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from accounts.actions import create_centre
from protocols.actions import publish_rulebook, review
from protocols.editions import rulebook_in_force
from protocols.engine import files
from protocols.models import Amendment
from tests import factories, spreadsheets

ROWS = [["Code", "Descripteur", "Prio"], ["10D2", "<b>Essai</b>", "P1"], ["1A1", "", "P7"]]


@pytest.fixture
def quebec(db):
    centre = create_centre(
        code="QQQ",
        name="Q",
        rulebook="qc",
        time_zone="America/Toronto",
        language="en",
        phone_region="CA",
    )
    publish_rulebook(None, centre, files.shipped("qc"), reason="")
    return centre


def test_an_editor_previews_a_grid_and_the_director_publishes_it(client, quebec):
    editor = factories.user(quebec, "protocol_editor")
    client.force_login(editor)
    assert "Import an MPDS grid" in client.get("/admin/rulebook/import/").text

    def send(data, **more):
        body = {"grid": 1, "file": SimpleUploadedFile("grille.xlsx", data), **more}
        return client.post("/admin/rulebook/import/", body)

    assert "This is a PDF" in send(b"%PDF-1.7").json()["detail"]
    data = spreadsheets.xlsx([*ROWS, ["10D3", "", "urgent"]])
    answer = send(data)
    preview = answer.json()["preview"]
    for words in ("2 codes were read", "Lines refused (1)", "1A1 P4 → P7", "Codes added (1)"):
        assert words in preview
    assert "<b>" not in preview
    send(data, seen=answer.context["candidate"].fingerprint, part=["10"])
    assert "10D2" not in rulebook_in_force(quebec.pk).nodes
    amendment = review.submit(editor, Amendment.objects.get(centre=quebec))
    review.publish(factories.user(quebec, "medical_director"), amendment, "Our grid")
    nodes = rulebook_in_force(quebec.pk).nodes
    assert (nodes["10D2"].row.level, nodes["1A1"].row.level) == ("P1", "P4")


def test_the_command_makes_drafts_unless_a_line_is_refused(tmp_path, quebec):
    path = tmp_path / "grille.csv"
    path.write_bytes(spreadsheets.text([*ROWS, ["10D3", "", "urgent"]]))
    with pytest.raises(CommandError, match="lines refused: 1"):
        call_command("import_grid", path)
    with pytest.raises(CommandError, match="has no codes"):
        call_command("import_grid", path, "--centre", "aaa")
    path.write_bytes(spreadsheets.text(ROWS))
    call_command("import_grid", path)
    drafts = Amendment.objects.get(centre=quebec).drafts
    assert sorted(drafts.values_list("number", flat=True)) == ["01", "10"]
