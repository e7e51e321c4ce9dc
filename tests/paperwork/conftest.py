import pytest

from accounts.actions import update_centre, update_user
from dispatch.actions import cases, engagements, fleet
from dispatch.models import Commune, Hospital
from reporting.paperwork import cleaning, rules, tasks
from reporting.paperwork.actions import forms
from reporting.paperwork.models import Document, Form
from reporting.paperwork.sheet import Sheet

from . import samples


@pytest.fixture
def in_country(staff, centre):
    def move(region, **more):
        update_centre(staff("administrator"), centre, {"phone_region": region, **more})
        centre.refresh_from_db()

    return move


@pytest.fixture(autouse=True)
def in_france(request):
    """IPOPS 11 applies in France alone. The centre's language stays English."""
    if "db" in request.fixturenames:
        request.getfixturevalue("in_country")("FR")


@pytest.fixture
def nurse(crew):
    vars(crew).update(profession=update_user(None, crew, {"profession": "nurse"}).profession)
    return crew


@pytest.fixture
def crew(staff):
    return staff("crew")


@pytest.fixture
def case(clock, taker, unit):
    """In Sudville, with the crew's unit engaged."""
    case = cases.open_case(taker, {"municipality": "Sudville", "latitude": 50, "longitude": 4})
    engagements.engage(taker, case, unit("A1"))
    return case


@pytest.fixture
def patient(case):
    return case.patients.get()


@pytest.fixture
def hospital(db):
    return lambda name: Hospital.objects.get(name=f"{name} AAA").pk


@pytest.fixture
def priority(centre, hospital):
    def give(*names):
        values = {"name": "Sudville", "hospitals": [hospital(name) for name in names]}
        fleet.save_entry(None, centre, Commune, values)

    return give


@pytest.fixture
def judge(case, patient):
    """The verdict on values that are not saved."""

    def verdict(kind, values):
        form = Form(case=case, patient=patient, kind=kind)
        cleaned = cleaning.clean(Sheet(form), values)
        form.values = {name: value for name, value in cleaned.items() if value is not None}
        return rules.judge(Sheet(form))

    return verdict


@pytest.fixture
def sign(crew, patient):
    def fill_and_sign(kind, values, signatures=samples.SIGNATURES):
        forms.fill(crew, patient, kind, values)
        return forms.sign(crew, patient, kind, signatures)

    return fill_and_sign


@pytest.fixture
def printed(case):
    """The text of the latest document of a kind, once the worker has been by."""

    def text(kind, copy=None):
        while Document.objects.filter(state="pending").exists():
            tasks.sweep()
        found = case.documents.filter(kind=kind, **({"copy": copy} if copy else {})).last()
        return " ".join(samples.pages(bytes(found.file.content)))

    return text


@pytest.fixture
def form_url(url):
    return lambda kind: f"{url}patients/1/forms/{kind}/"
