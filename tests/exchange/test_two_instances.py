"""The demo, with its own worker, shares a case with the instance that the tests run in."""

import json
import re
from http.cookiejar import CookieJar
from queue import Queue
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from dispatch.models import Case
from reporting.exchange.actions.partners import issue_token, save_partner
from reporting.exchange.tasks import deliver
from tests.demo import eventually

from .conftest import RECEIVE, connect
from .messages import THEM, US, valid

DISPATCHER = "fr.dispatcher"


def pages_as(demo, username):
    jar = CookieJar()
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor(jar))

    def visit(path, **form):
        csrf = [("csrfmiddlewaretoken", c.value) for c in jar if c.name == "csrftoken"]
        data = urlencode([*form.items(), *csrf]).encode() if form else None
        with browser.open(demo.url + path, data, timeout=30) as page:
            return page.read().decode()

    visit("/sign-in/")
    visit(f"/demo/sign-in/{username}/", go=1)
    return visit


def test_two_instances_share_a_case_though_the_receiver_is_down_at_first(demo, fr, endpoints):
    door, sender = endpoints(), fr.partner(endpoint=demo.url + RECEIVE)
    page = pages_as(demo, "fr.administrator")(
        "/admin/exchange/partner/add/",
        name="SDIS 99",
        hub_id=US,
        own_id=THEM,
        endpoint=door.url,
        secret=issue_token(fr.admin, sender),
        new_token="on",
        is_active="on",
    )
    save_partner(fr.admin, {}, re.search(r'id="token">(\w+)', page)[1], sender.pk)
    (partner,) = demo.get("exchange/partners/", DISPATCHER)["results"]
    there = demo.new_case(DISPATCHER, address="3 quai des Hérons", complaint="Malaise")
    demo.request(there + "decisions/", {"level": "P2"}, DISPATCHER)
    demo.request(there + "hub-sante/share/", {"partner": partner["id"]}, DISPATCHER)
    visit = pages_as(demo, DISPATCHER)
    eventually(lambda: "Connection refused" in visit(f"/{there}desk/"))
    assert "Non remis à SDIS 99" in visit("/board/state/")

    # This instance's data is in the test's transaction, so this thread serves the request.
    requests, answers = Queue(), Queue()
    door.answer = lambda envelope: requests.put(envelope) or answers.get(timeout=30)
    door.start()
    envelope = requests.get(timeout=40)
    valid(envelope)
    answer = connect(door.tokens.pop().removeprefix("Token ")).post(RECEIVE, envelope)
    answers.put((answer.status_code, answer.content))
    here = Case.objects.get(reference=answer.json()["reference"])
    assert (here.address, here.complaint, here.level) == ("3 quai des Hérons", "Malaise", "P2")
    eventually(lambda: "Non remis" not in visit(f"/{there}desk/"))
    (message,) = demo.get(there + "hub-sante/messages/", DISPATCHER)["results"]
    assert (message["state"], json.loads(message["answer"])) == (
        "acknowledged",
        answer.json()["ack"],
    )

    # And back: the receiver raises the level, and the first case follows.
    demo.request(there + "hub-sante/stop/", {"partner": partner["id"]}, DISPATCHER)
    fr.do(here, "decisions", level="P1")
    fr.do(here, "hub-sante/share", partner=sender.pk)
    deliver()
    assert here.hub_messages.last().state == "acknowledged"
    case = demo.get(there, DISPATCHER)
    assert (case["level"], len(case["patients"])) == ("P1", 1)

    # The demo is shared: leave nothing in its room.
    last = demo.get(there + "hub-sante/messages/", DISPATCHER)["results"][-1]
    demo.request(there + "hub-sante/seen/", {"up_to": last["id"]}, DISPATCHER)
    assert demo.request(there + "close/", {"outcome": "advice"}, DISPATCHER)[0] == 200
