"""Forms, units and wording belong to the centre."""

import io
import random
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation
from PIL import Image
from pypdf import PdfReader

from audit.conflicts import Conflict
from reporting.paperwork import limits
from reporting.paperwork.actions import forms
from reporting.paperwork.layout import layout_of
from reporting.paperwork.local import country_of
from reporting.paperwork.papers.refusal import as_a

from .samples import BILAN, IDENTITY, MEDICAL, REFUSAL, entry, injury, pages, reading

FRENCH = re.compile(r"SAMU|VSAV|SSSM|agrès|L321|curatelle|pompier|gendarme\b|\bengin\b", re.I)
IPOPS_ONLY = dict.fromkeys(("disabled", "answers", "doubt"))


@pytest.mark.parametrize("region", ["BE", "CA", "CH"])
def test_nothing_french_reaches_another_country(
    region, in_country, sign, printed, client, crew, case, nurse, hospital
):
    in_country(region, language="fr")
    crew.refresh_from_db()
    client.force_login(crew)
    listing = client.get(f"/cases/{case}/paperwork/").text
    assert "forms/admission/" not in listing
    shown = [
        client.get(path).text for path in re.findall('href="(/cases/[^"]+/forms/.+?)"', listing)
    ]
    assert len(shown) == 4
    taken = {"outcome": "transported", "hospital": hospital("Near"), "position": "seated"}
    sign("bilan", BILAN | IPOPS_ONLY | taken | reading(pulse=150))
    sign("bilan_medical", MEDICAL | {"care.1.basis": "protocol"})
    not_asked = dict.fromkeys(("bilan_sent_at", "doctor_contact", "adviser"))
    sign("refusal", REFUSAL | not_asked | {"advised_by": "crew", "witness_corps": "Police"})
    shown += [client.get(form.get_absolute_url()).text for form in case.forms.all()]
    shown += map(printed, ("bilan", "bilan_medical", "refusal"))
    for text in shown:
        # The key of a choice is never shown.
        assert FRENCH.findall(re.sub(r'("|&quot;)samu("|&quot;)', "", text)) == []


def test_the_french_procedures_are_for_france_and_stored_ones_still_open(
    in_country, crew, patient, case, client, taker, api_as, form_url
):
    with pytest.raises(Conflict, match="not used in this centre’s country"):
        forms.fill(crew, patient, "without_consent", {"orderer": "Dr Roy"})
    stored = forms.fill(crew, patient, "admission", {"procedure": "peril"})
    in_country("BE")
    client.force_login(crew)
    assert "forms/admission/" in client.get(f"/cases/{case}/paperwork/").text
    assert client.get(stored.get_absolute_url()).status_code == 200
    api = api_as("crew")
    assert api.patch(form_url("admission"), {"values": {"agitated": "no"}}).status_code == 200
    api_as("call_taker").post(f"/api/v1/cases/{case}/patients/", {})
    other = form_url("admission").replace("/patients/1/", "/patients/2/")
    assert api.patch(other, {"values": {"procedure": "peril"}}).data["code"] == "form_not_offered"
    assert client.get(other.removeprefix("/api/v1")).status_code == 404


def test_a_transport_without_consent(
    in_country, crew, patient, case, sign, printed, hospital, api_as, form_url, url
):
    in_country("CA")
    forms.attach(crew, patient, "without_consent", "Ordonnance du juge", b"%PDF-1 %%EOF")
    order = {"ordered_by": "magistrate", "orderer": "Juge Roy", "ordered_at": "2026-07-01T11:00"}
    order |= {"order_form": "written", "grounds": "Danger", "hospital": hospital("Near")}
    order |= {"police_escort": "no", "papers": "none", "restrained": "yes"}
    held = entry("restraints", ordered_by="crew_chief", name="Félix", reason="Frappe")
    sign(
        "without_consent", IDENTITY | order | held | {"restraints.1.started_at": "2026-07-01T11:10"}
    )
    text = printed("without_consent", "hospital")
    for words in ("Juge Roy", "Frappe", "Ordonnance du juge", "Near AAA", crew.full_name):
        assert words in text
    assert case.restraints.get().reason == "Frappe"
    dispatcher = api_as("dispatcher")
    assert dispatcher.get(form_url("without_consent")).status_code == 403
    assert dispatcher.get("/api/v1/documents/").data["results"] == []
    assert "consent" not in dispatcher.get(f"{url}timeline/").content.decode()


@pytest.mark.parametrize(
    ("region", "words"), [("FR", "0.95 g/L"), ("BE", "95 mg/dL"), ("CA", "5.3 mmol/L")]
)
def test_blood_sugar_is_stored_in_one_unit_and_said_in_the_centres(
    region, words, in_country, judge, case
):
    in_country(region)
    case.refresh_from_db()
    assert words in judge("bilan", BILAN | {"doubt": "yes"} | reading(glucose=0.95)).radio


@pytest.mark.parametrize(
    ("language", "words"),
    [
        ("fr", "Je soussigné(e), Étienne Perrelet, né(e) le 04/03/1982"),
        ("nl", "Ik, ondergetekende, Étienne Perrelet"),
        ("en", "I, the undersigned, Étienne Perrelet"),
    ],
)
def test_the_patients_copy_is_in_their_language(language, words, in_country, sign, printed):
    in_country("BE", language="fr")
    witness = {"witness": "person", "witness_name": "Sonia", "witness_role": "Son épouse"}
    risks = {"risks": "Fracture. Er kan levensgevaar ontstaan."}
    sign("refusal", REFUSAL | witness | risks | {"language": language})
    assert words in printed("refusal", "patient")
    archive = printed("refusal", "archive")
    for part in (
        words,
        "Je soussigné(e)",
        "Sonia, en qualité d’épouse",
        "Fracture. Risque de décès.",
    ):
        assert part in archive


def test_french_elides():
    relations = ["Épouse", "frère", "l’ami", "héritière", "haut fonctionnaire", "IDE", "Sa fille"]
    with translation.override("fr"):
        said = [as_a(relation).removeprefix("en qualité ") for relation in relations]
    assert said == [
        *("d’épouse", "de frère", "d’ami", "d’héritière"),
        *("de haut fonctionnaire", "d’IDE", "de fille"),
    ]


def test_every_name_in_a_countrys_file_exists():
    for region in ("FR", "BE", "CA", "CH"):
        country = country_of(region)
        for name in [*country.labels, *country.not_asked]:
            kind, *keys = name.split(".")
            parts = layout_of(kind).fields
            for key in keys:
                assert key in parts, name
                found = parts[key]
                if not isinstance(found, dict):
                    parts = {part.key: part for part in found.fields} | found.choices


def test_a_usual_bilan_fits_one_page_and_an_allergy_stands_out(
    sign, printed, case, hospital, in_country
):
    in_country("FR", language="fr")
    taken = {"outcome": "transported", "hospital": hospital("Near"), "chosen_by": "samu"}
    taken |= {"changed": "no", "position": "lying", "hygiene": "done"}
    taken |= dict.fromkeys(("wish", "escort", "load_reason"), "none")
    usual = BILAN | taken | injury("wound", "head", 2) | reading(2, pulse=130) | reading(3)
    usual |= dict.fromkeys(("illnesses", "treatments", "observations"), "Quelques mots ici. " * 5)
    sign("bilan", usual | {"allergies": "Pénicilline", "assessment_in_one_tap": "normal"})
    text = printed("bilan")
    assert len(pages(bytes(case.documents.last().file.content))) == 1
    for words in ("44 ans", "⚠ ALLERGIES Pénicilline", "⚠ 130", "hygiène", "Tout est normal"):
        assert words in text
    assert "Déficit moteur" in text


def test_an_administrator_sets_the_logo_the_unit_and_the_words(
    client, staff, centre, sign, printed, case, judge, crew
):
    client.force_login(staff("administrator"))
    shown = {}
    for field in client.get("/admin/paperwork/policy/add/").context["adminform"].form:
        value, pair = field.value(), hasattr(field.field, "compress")
        ends = {f"{field.name}_{end}": number for end, number in enumerate((pair and value) or [])}
        shown |= ends if pair else {field.name: "" if value is None else value}

    def save(changes):
        return client.post("/admin/paperwork/policy/add/", shown | changes)

    assert "cannot be read" in save({"new_logo": SimpleUploadedFile("a.png", b"<svg/>")}).text
    assert "{born} {name}" in save({"wording.declaration": "I refuse."}).text
    picture = io.BytesIO()
    Image.effect_noise((900, 900), 50).save(picture, "PNG")
    own = {"wording.control": "SAMU 01", "wording.bilan.hygiene": "Cell cleaned"}
    own |= {"glucose_unit": "mmol/L", "new_logo": SimpleUploadedFile("a.png", picture.getvalue())}
    assert save(own).status_code == 302
    assert limits.limits_of(centre) == limits.parse(limits.shipped())
    assert judge("bilan", BILAN).radio.startswith("SAMU 01 from")
    sign("bilan", BILAN | {"hygiene": "done"} | reading(glucose=1))
    text = printed("bilan")
    assert all(words in text for words in ("Cell cleaned Done", "mmol/L", "5.6"))
    assert PdfReader(io.BytesIO(bytes(case.documents.last().file.content))).pages[0].images


def test_a_bilan_prints_whatever_the_length_of_its_texts(sign, printed, crew, patient):
    chance = random.Random(20)
    texts = ("address", "contact", "circumstances", "pain", "illnesses", "treatments", "allergies")
    for version in range(8):
        values = {key: "mot " * chance.randrange(1, 40) + f"{key}{version}" for key in texts}
        sign("bilan", BILAN | values)
        text = printed("bilan")
        assert [key for key in texts if f"{key}{version}" not in text] == []
        forms.correct(crew, patient, "bilan", "Again")


def test_a_refusal_prints_the_bilans_warning_signs(sign, printed):
    sign("bilan", BILAN | reading(glucose=0.4))
    sign("refusal", REFUSAL)
    assert "Warning signs Blood sugar 0.4 g/L" in printed("refusal", "patient")
