import csv
import ipaddress
import json
import re
import ssl
import time
from datetime import UTC, datetime, timedelta

import psycopg
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.db import connection
from django.http import QueryDict

from audit.models import Event
from dispatch.actions import cases, people
from dispatch.models import Case
from protocols.editor.forms import EntryForm
from protocols.editor.places import Spot
from protocols.engine import files
from protocols.engine.drafts import FRAME, part
from reporting.exchange import transport
from reporting.exchange.actions import sharing
from reporting.exchange.models import Partner, Retry
from reporting.exchange.tasks import deliver
from tests import factories

from .conftest import RECEIVE, acknowledge, connect
from .messages import OFFICIAL, THEM, US, needs_official, new_case, valid, wrap


@pytest.fixture
def drowning(fr):
    place = {"address": "Étang Noir", "complaint": "Enfant à l’eau", "latitude": 46, "longitude": 5}
    call = {"caller_name": "Léa", "phone": "06 39 98 00 33", "relation": "service", "line": "18"}
    case = cases.open_case(fr.dispatcher, place, call)
    fr.do(case, "answers", rows={"020.drowning": True}, facts={"age": "P2Y6M", "gcs": 3})
    fr.do(case, "decisions", level="P0")
    return case


def shared_with(fr, case, endpoint, **values):
    partner = fr.partner(endpoint=endpoint.url, **values)
    fr.do(case, "hub-sante/share", partner=partner.pk)
    return partner


def states(case):
    return [message.state for message in case.hub_messages.all()]


def downloaded(api, case):
    return api.get(f"/api/v1/cases/{case}/hub-sante/").json()


def test_a_case_about_which_nothing_is_known_is_a_valid_message(api, case):
    body = valid(downloaded(api, case))["createCaseHealth"]
    assert (body["senderCaseId"], body["location"]) == (case.reference, {})
    assert re.fullmatch(r"[-0-9]{10}T[:0-9]{8}\+0[12]:00", body["creation"])


def test_a_download_carries_the_case_and_comes_back_as_the_same_case(fr, drowning):
    doctor = connect(factories.token(factories.user(fr.centre, "doctor")))
    advice = {"kind": "advice", "text": "Massage", "diagnoses": "T75.1"}
    assert doctor.post(f"/api/v1/cases/{drowning}/regulations/", advice).status_code == 201
    people.add_call(fr.dispatcher, drowning, {"caller_name": "Marc"})
    envelope = downloaded(fr.api, drowning)
    body = valid(envelope)["createCaseHealth"]
    assert body["qualification"] == {
        "whatsHappen": {"code": "C02.10.00", "label": "Noyade"},
        "healthMotive": {"code": "M01.02", "label": "Altération de la conscience"},
        "details": {"status": "ACTIF", "priority": "P0"},
    }
    assert body["patient"][0]["detail"] == {"age": "P2Y"}
    assert body["initialAlert"]["caller"]["callerContact"]["detail"] == "+33639980033"
    assert body["decision"][0]["operator"]["role"] == "MEDECIN"

    assert fr.api.post(RECEIVE, envelope).json()["reference"] == drowning.reference
    assert (Case.objects.count(), drowning.patients.count()) == (1, 1)
    assert not drowning.notes.filter(text__contains="Massage")


def test_a_shared_case_is_followed_to_its_end(fr, drowning, endpoints):
    endpoint = endpoints().start()
    shared_with(fr, drowning, endpoint)
    assert fr.flags(drowning) == ["Undelivered to SAMU 99"]
    assert drowning.liaisons.get().told_at is None

    def sent():
        endpoint.got.clear()
        for _ in range(3):
            deliver()
        return [valid(envelope) for envelope in endpoint.got] and endpoint.bodies()

    assert sent() == ["createCaseHealth"]
    assert (fr.flags(drowning), endpoint.tokens) == ([], {"Token their-secret"})
    assert drowning.liaisons.get().contact == "SAMU 99 (Hub Santé)"

    unit = f"engagements/{fr.do(drowning, 'engagements', unit=fr.unit.pk)['id']}/"
    assert sent() == ["resourcesInfo", "resourcesStatus"]
    assert valid(endpoint.got[0])["resourcesInfo"]["resource"][0]["vehicleType"] == "SIS"
    fr.do(drowning, unit + "status", status="en_route")
    fr.do(drowning, unit + "stand-down", reason="Out of the water")
    assert sent() == ["resourcesStatus"] * 2
    told = [valid(envelope)["resourcesStatus"]["state"]["status"] for envelope in endpoint.got]
    assert told == ["DEPART", "ANNULE"]
    cases.update_case(fr.dispatcher, drowning, {"address": "Étang Blanc"})
    assert sent() == ["createCaseHealth"]
    fr.do(drowning, "close", outcome="treated_on_scene")
    assert sent() == ["createCaseHealthUpdate"]
    assert "Soigné sur place" in json.dumps(endpoint.got, ensure_ascii=False)
    assert not drowning.liaisons.filter(told_at=None)


def test_an_acknowledgement_settles_only_what_its_message_told(fr, drowning, endpoints):
    endpoint = endpoints().start()
    shared_with(fr, drowning, endpoint)
    fr.do(drowning, "decisions", level="P1", reason="Awake")
    endpoint.answer = lambda sent: acknowledge(sent) if len(endpoint.got) == 1 else (503, b"")
    deliver()
    assert [owed.about for owed in drowning.liaisons.filter(told_at=None)] == ["requalification"]


def test_nothing_but_an_acknowledgement_delivers_a_message(fr, drowning, endpoints, clock, client):
    endpoint = endpoints()
    partner = shared_with(fr, drowning, endpoint)
    deliver()
    assert Retry.objects.get().problem == "Connection refused"
    endpoint.start()
    deliver()
    assert not endpoint.got, "it waits before it tries again"
    for answer, problem in [
        ((200, b'{"ack": null}'), "HTTP 200"),
        (acknowledge({"distributionID": "another"}), "HTTP 200"),
        ((307, b""), "HTTP 307"),
        ((200, b" " * 300_000), "too large"),
    ]:
        endpoint.answer = lambda envelope, answer=answer: answer
        clock.shift(30)
        deliver()
        assert Retry.objects.get().problem == problem
    assert (len(endpoint.got), states(drowning)) == (4, ["undelivered"])
    client.force_login(fr.dispatcher)
    assert "Undelivered to SAMU 99" in client.get("/notices/").text

    late = json.loads(acknowledge(endpoint.got[0])[1])
    assert partner.api.post(RECEIVE, late).json() == {"reference": drowning.reference, "ack": None}
    assert (states(drowning), Retry.objects.count()) == (["acknowledged"], 0)


def test_a_refused_or_expired_message_waits_for_a_person(fr, drowning, endpoints, clock, client):
    def refuse(envelope):
        code = {"statusCode": 300, "statusString": "INVALID_MESSAGE"}
        about = {"referencedDistributionID": envelope["distributionID"]}
        error = {"error": {"errorCode": code, "errorCause": "owner: unknown", **about}}
        return 400, json.dumps({"ack": wrap(error, kind="Error")}).encode()

    endpoint = endpoints().start()
    endpoint.answer, partner = refuse, shared_with(fr, drowning, endpoint)
    deliver()
    client.force_login(fr.dispatcher)
    assert "owner: unknown" in client.get(f"/cases/{drowning}/desk/").text
    assert fr.row(drowning).flags[0].urgent

    endpoint.answer = lambda envelope: (503, b"")
    fr.do(drowning, "hub-sante/share", partner=partner.pk)
    clock.shift(timedelta(hours=25))
    deliver()
    assert states(drowning) == ["withdrawn", "failed"]
    fr.do(drowning, "hub-sante/stop", partner=partner.pk)
    fr.do(drowning, "notes", text="Phoned")
    deliver()
    assert (states(drowning), fr.flags(drowning)) == (["withdrawn"] * 2, [])
    assert drowning.liaisons.get().told_at is None
    client.force_login(fr.dispatcher)
    assert "Message expired undelivered" in client.get(drowning.get_absolute_url()).text


def test_a_partner_that_trickles_holds_up_no_other(fr, drowning, endpoints, monkeypatch):
    monkeypatch.setattr(transport, "TIMEOUT", 1)
    slow, quick = endpoints().start(), endpoints().start()
    slow.answer = lambda envelope: (200, (time.sleep(0.1) or b" " for _ in range(600)))
    shared_with(fr, drowning, slow)
    shared_with(fr, drowning, quick, name="SAMU 98", hub_id="fr.health.samu980")
    deliver()
    assert states(drowning) == ["undelivered", "acknowledged"]
    assert Retry.objects.get().problem == "timed out"


def test_one_pass_runs_at_a_time(fr, drowning, endpoints):
    shared_with(fr, drowning, endpoints().start())
    with psycopg.connect(**connection.get_connection_params()) as other:
        other.execute("SELECT pg_advisory_lock(hashtextextended('hub-delivery', 0))")
        deliver()
        assert states(drowning) == ["undelivered"]
        other.execute("SELECT pg_advisory_unlock_all()")
    deliver()
    assert states(drowning) == ["acknowledged"]


def test_https_needs_a_trusted_certificate(endpoints, settings, tmp_path, monkeypatch):
    key, now = Ed25519PrivateKey.generate(), datetime.now(UTC)
    name, day = x509.Name.from_rfc4514_string("CN=test"), timedelta(days=1)
    address = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    pem, form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    (path := tmp_path / "server.pem").write_bytes(
        builder.add_extension(address, critical=False).sign(key, None).public_bytes(pem)
        + key.private_bytes(pem, form, serialization.NoEncryption())
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    endpoint, text = endpoints(), json.dumps(wrap(new_case()))
    endpoint.socket = context.wrap_socket(endpoint.socket, server_side=True)
    secure, settings.DEMO = endpoint.start().url.replace("http:", "https:"), False
    assert transport.post(endpoint.url, "", text).problem == "not HTTPS"
    assert "CERTIFICATE_VERIFY_FAILED" in transport.post(secure, "", text).problem
    monkeypatch.setenv("SSL_CERT_FILE", str(path))
    assert transport.post(secure, "", text).problem == "HTTP 200"
    assert len(endpoint.got) == 1


def test_an_administrator_sets_up_a_partner_and_no_secret_is_on_record(fr, client):
    client.force_login(fr.admin)
    form = {"name": "SAMU", "hub_id": THEM, "own_id": US, "secret": "s3cret", "is_active": "on"}
    add = "/admin/exchange/partner/add/"
    for url in ("http://127.0.0.1/", "https://a:b@127.0.0.1/", "https://127.0.0.1:x/"):
        assert "Enter an https://" in client.post(add, form | {"endpoint": url}).text

    def token_from(path):
        page = client.post(path, form | {"new_token": "on"})
        return re.search(r'id="token">(\w+)', page.text)[1]

    first = token_from(add)
    change = f"/admin/exchange/partner/{Partner.objects.get().pk}/change/"
    form["secret"] = ""
    second = token_from(change)
    assert Partner.objects.get().password == "s3cret"
    record = f"{list(Partner.history.values())}{list(Event.objects.values())}"
    assert not re.search(f"s3cret|{first}|{second}", record + client.get(change).text)

    def status(token):
        return connect(token).post(RECEIVE, wrap(new_case())).status_code

    assert (status(first), status(second)) == (401, 201)
    client.post(change, form | {"is_active": ""})
    assert status(second) == 401


def test_the_codes_are_edited_like_any_other_field():
    book = files.shipped("fr")
    for number, path, name, typed in [
        ("020", "rows.0", "motive", "M01.03 Détresse respiratoire"),
        ("020", "", "incident", "C02.10.00 Noyade"),
        (FRAME, "resources.0", "vehicle_type", "TSU"),
    ]:
        spot, data = Spot(number, part(book, number), path), QueryDict(mutable=True)
        for field, control in EntryForm(book, spot).controls.items():
            data.setlist(field, [typed] if field == name else control.typed)
        edited = EntryForm(book, spot, data).content()
        for step in filter(None, path.split(".")):
            edited = edited[int(step) if step.isdigit() else step]
        assert edited[name] == typed


@needs_official
def test_the_rulebooks_codes_are_the_standards():
    official = set()
    for name in ("motif", "fait"):
        path = OFFICIAL / "nomenclatures" / f"HubSante.{name}.csv"
        for line in csv.DictReader(path.read_text().splitlines()):
            label = "".join(line.get(f"label_n{depth}", "") for depth in (1, 2, 3))
            official.add(f"{line['code']} {label.strip()}")
    book = files.shipped("fr")
    entries = [*book.protocols.values(), *(node.row for node in book.nodes.values())]
    assert {code for e in entries for code in (e.motive, e.incident) if code} <= official
    assert all(p.incident for p in book.protocols.values() if not book.always_applies(p.number))


def test_only_a_real_answer_to_that_message_delivers_it_and_only_once(fr, drowning, endpoints):
    partner = shared_with(fr, drowning, endpoints())
    sent = drowning.hub_messages.get().distribution_id

    def answer(about, **envelope):
        ack = wrap({"reference": {"distributionID": about}}, kind="Ack", **envelope)
        assert partner.api.post(RECEIVE, ack).status_code == 200
        return states(drowning)

    assert answer("another") == answer(sent, status="Exercise") == ["undelivered"]
    assert answer(sent) == answer(sent) == ["acknowledged"]
    assert Event.objects.filter(code="hub.acknowledged").count() == 1


def test_a_case_is_shared_only_with_a_partner_and_stopped_only_if_it_is_shared(
    fr, case, api, endpoints
):
    partner, ours = fr.partner(endpoint=endpoints().url), cases.open_case(fr.dispatcher)
    for refused in (
        api.post(f"/api/v1/cases/{case}/hub-sante/share/", {"partner": partner.pk}),
        fr.api.post(f"/api/v1/cases/{ours}/hub-sante/stop/", {"partner": partner.pk}),
    ):
        assert (refused.status_code, list(refused.data)) == (400, ["partner"])
    assert states(case) == states(ours) == []


def test_sharing_stops_once_and_a_sweep_already_under_way_sends_no_more(fr, drowning, endpoints):
    partner = shared_with(fr, drowning, endpoints())
    stale = drowning.shares.get()
    for _press in range(2):
        fr.do(drowning, "hub-sante/stop", partner=partner.pk)
    cases.update_case(fr.dispatcher, drowning, {"address": "Étang Blanc"})
    sharing.follow(stale)
    assert (states(drowning), Event.objects.filter(code="hub.stopped").count()) == (
        ["withdrawn"],
        1,
    )


def test_a_decisions_note_says_what_the_caller_could_not_say(api, url, case):
    api.post(f"{url}answers/", {"unknown": ["pain"]})
    api.post(f"{url}decisions/", {"level": "1"})
    (note,) = valid(downloaded(api, case))["createCaseHealth"]["medicalNote"]
    assert note["freetext"].endswith("Douleur : Ne sait pas")


def test_a_towns_centre_is_not_sent_as_a_door(fr, drowning):
    cases.update_case(fr.dispatcher, drowning, {"position_source": "town"})
    location = valid(downloaded(fr.api, drowning))["createCaseHealth"]["location"]
    assert location["geometry"]["point"]["coord"]["precision"] == "VILLE"
