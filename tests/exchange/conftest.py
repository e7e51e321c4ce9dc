import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from rest_framework.test import APIClient

from accounts.actions import create_centre
from dispatch.actions.fleet import save_entry
from dispatch.models import Case, Queue, Station, Unit
from dispatch.room import board
from protocols.actions import publish_rulebook
from protocols.engine import files
from reporting.exchange.actions.partners import issue_token, save_partner
from tests import factories

from .messages import THEM, US, inner, wrap

RECEIVE = "/api/v1/exchange/hub-sante/"


def connect(token):
    client = APIClient()
    client.default_format = "json"
    client.credentials(HTTP_AUTHORIZATION=f"Token {token}")
    return client


class French:
    """A centre with the French rulebook, in English, and its dispatcher's API."""

    def __init__(self):
        self.centre = create_centre(
            code="FRA",
            name="Centre FRA",
            rulebook="fr",
            time_zone="Europe/Paris",
            language="en",
            phone_region="FR",
            partner="SAMU",
        )
        publish_rulebook(None, self.centre, files.shipped("fr"), reason="")
        self.dispatcher = factories.user(self.centre, "dispatcher")
        self.admin = factories.user(self.centre, "administrator")
        self.api = connect(factories.token(self.dispatcher))
        station = save_entry(None, self.centre, Station, {"name": "CIS"})
        values = {"name": "VSAV 1", "kind": "vsav", "station": station}
        self.unit = save_entry(None, self.centre, Unit, values)
        save_entry(
            None, self.centre, Queue, {"name": "Doctors", "key": "doctors", "role": "doctor"}
        )

    def partner(self, name="SAMU 99", hub_id=THEM, secret="their-secret", **values):
        values = {"name": name, "hub_id": hub_id, "own_id": US, "kept_informed": True, **values}
        partner = save_partner(self.admin, values, secret)
        partner.api = connect(issue_token(self.admin, partner))
        return partner

    def take(self, body, api=None, **envelope):
        """The case that a message went to, if it has one yet."""
        answer = (api or self.api).post(RECEIVE, wrap(body, **envelope))
        assert answer.status_code in (200, 201), answer.json()
        return Case.objects.filter(reference=answer.json()["reference"]).first()

    def do(self, case, route, **body):
        answer = self.api.post(f"/api/v1/cases/{case.reference}/{route}/", body)
        assert answer.status_code in (200, 201), answer.json()
        case.refresh_from_db()
        return answer.json()

    def row(self, case):
        return next(row for row in board.board(self.centre.pk)["rows"] if row.case == case)

    def flags(self, case):
        return [flag.text for flag in self.row(case).flags]


@pytest.fixture
def fr(db):
    return French()


def acknowledge(envelope):
    reference = {"reference": {"distributionID": envelope["distributionID"]}}
    return 200, json.dumps(wrap(reference, kind="Ack")).encode()


class Endpoint(ThreadingHTTPServer):
    """A partner on loopback. It refuses connections until it is started."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler, bind_and_activate=False)
        self.server_bind()
        self.url = f"http://127.0.0.1:{self.server_port}{RECEIVE}"
        self.answer, self.got, self.tokens, self.thread = acknowledge, [], set(), None

    def start(self):
        self.server_activate()
        self.thread = threading.Thread(target=self.serve_forever, args=[0.01], daemon=True)
        self.thread.start()
        return self

    def bodies(self):
        return [list(inner(envelope))[-1] for envelope in self.got]

    def handle_error(self, request, address):
        """Vigie hangs up on a partner that is slow or says too much."""


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        envelope = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.got.append(envelope)
        self.server.tokens.add(self.headers["Authorization"])
        status, body = self.server.answer(envelope)
        self.send_response(status)
        self.send_header("Location", self.server.url + "elsewhere/")
        self.end_headers()
        for chunk in [body] if isinstance(body, bytes) else body:
            self.wfile.write(chunk)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def endpoints(settings):
    settings.DEMO, made = True, []
    yield lambda: made.append(Endpoint()) or made[-1]
    for server in made:
        if server.thread:
            server.shutdown()
        server.server_close()
