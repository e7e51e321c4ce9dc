"""Schemathesis over every API route of a fresh demo: no 500, and no answer outside the schema.

Install the `benchmarks` group, then: .venv/bin/python -m benchmarks.fuzz_api [EXAMPLES [ROUTES]]
ROUTES is a regular expression.

Made-up references only ever get a 404, so most are swapped for those of a case prepared for the
route. The routes that never answered 2xx are listed: their ordinary answer went unchecked.
"""

import random
import re
import sys
import tempfile
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

import hypothesis
import requests
import schemathesis
from django.conf import settings as django_settings
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from tests.demo import Demo
from tests.exchange import messages

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
ROOM = ["be.supervisor", "fr.doctor", "qc.dispatcher", "be.crew"]
EDITING = ["be.medical_director", "fr.protocol_editor", "qc.administrator", "be.call_taker"]
Known = dict[str, list[Any]]


def listed(demo: Demo, path: str, role: str, field: str = "id") -> list[Any]:
    return [row[field] for row in demo.request(path, role=role)[1].get("results", [])]


def add_partner(demo: Demo) -> None:
    """Its messages go to the demo itself, which turns them away."""
    browser, page = requests.Session(), f"{demo.url}/admin/exchange/partner/add/"
    browser.get(f"{demo.url}/sign-in/")
    partner = {"name": "SAMU", "hub_id": messages.THEM, "own_id": messages.US, "is_active": "on"}
    for url, form in [
        (f"{demo.url}/demo/sign-in/fr.administrator/", {}),
        (page, partner | {"endpoint": f"{demo.url}/api/v1/exchange/hub-sante/"}),
    ]:
        browser.post(url, form | {"csrfmiddlewaretoken": browser.cookies["csrftoken"]})


def ready_for(demo: Demo, role: str, route: str, case: str, other: str) -> str:
    """The case to try a route on, in the state that the route needs."""

    def post(path: str, method: str = "POST", **body: Any) -> Any:
        return demo.request(path, body, role, method)[1]

    if route.endswith(("/close/", "/reopen/", "/attach/", "/detach/")):
        case = demo.new_case(role)
    if route.endswith("/reopen/"):
        post(case + "close/", outcome="false_call")
    if route.endswith("/detach/"):
        post(case + "attach/", into=other.split("/")[1])
    if "/alerts/" in route:
        callback = post(case + "callbacks/", minutes=1, reason="Nobody answers")["id"]
        for _ in range(3):
            post(f"{case}callbacks/{callback}/attempts/", outcome="no_answer")
    if "/consultations/" in route:
        post(case + "consultations/", contact="Partner", resource="vsav")
    if "/forms/" in route:
        post(case + "patients/1/forms/refusal/", "PATCH", values={"impaired": "yes"})
    if route.endswith("/versions/"):
        post(case + "patients/1/forms/refusal/sign/")
    if "/hub-sante/" in route and role.startswith("fr."):
        name = f"{messages.THEM}.{case.split('/')[1]}"
        for body in (messages.new_case("P0", caseId=name), messages.update("P3", caseId=name)):
            case = f"cases/{post('exchange/hub-sante/', **messages.wrap(body))['reference']}/"
        post(case + "hub-sante/share/", partner=listed(demo, "exchange/partners/", role)[0])
    return case


def room(demo: Demo, book: str, route: str) -> Known:
    """A case with a level, a unit, a callback and a handover, and the values that fit it."""
    role = f"{book}.supervisor"
    rulebook, units = demo.get("rulebook/", role), demo.get("units/", role)["results"]
    levels = [level["key"] for level in rulebook["levels"]]
    other, case = (demo.new_case(role, address="1 Main Street") for _ in range(2))
    demo.request(case + "decisions/", {"level": levels[1], "reason": "Fuzzing"}, role)
    demo.request(case + "callbacks/", {"minutes": 5, "reason": "Fuzzing"}, role)
    demo.request(case + "handovers/", {"owner": f"{book}.doctor"}, role)
    unit = demo.get("units/", f"{book}.crew")["results"][0]
    order = {"unit": unit["id"], "reason": "Fuzzing", "confirmed_by": "Partner"}
    if busy := demo.request(case + "engagements/", order, role)[1].get("case"):
        demo.request(case + "engagements/", order | {"divert_from": busy}, role)
    case = ready_for(demo, role, route, case, other)
    owner = route.partition("{id}")[0].replace("cases/{reference}/", case)
    kinds = ["bilan", "refusal", "refusal", "admission"]
    return {
        "reference": [case.split("/")[1]],
        "into": [other.split("/")[1]],
        "id": listed(demo, owner, role) if "{id}" in route else [],
        "kind": kinds if "{kind}" in route else ["advice", "dispatch", "destination"],
        "level": levels,
        "unit": [unit["id"] for unit in units],
        "hospital": listed(demo, "hospitals/", role),
        "partner": listed(demo, "exchange/partners/", role),
        "resource": [resource["key"] for resource in rulebook["resources"]],
        "status": ["en_route", "on_scene", "transporting", "available"],
        "outcome": ["false_call"] if "/close/" in route else [],
        "envelope": [messages.wrap(body) for body in messages.own_scenario()],
        "card": ["cpr", "bleeding"],
        "protocols": [[number] for number in listed(demo, "protocols/", role, "number")],
        "owner": [f"{book}.doctor"],
        "facts": [{"pain": 8}, {"age": "P42Y"}, {}],
        "values": [{"impaired": "yes"}, {"drunk": "no"}, {}],
        **{name: [1] for name in ("number", "patient", "minutes", "up_to")},
    }


def editing(demo: Demo, book: str, route: str) -> Known:
    """A draft, submitted if the route needs that."""
    role = f"{book}.protocol_editor"
    numbers = listed(demo, "protocols/", role, "number")
    for earlier in demo.get("protocol-versions/", role)["results"]:
        if earlier["state"] != "published":
            for step in ("withdraw", "discard"):
                demo.request(f"protocol-versions/{earlier['id']}/{step}/", {"reason": "x"}, role)
    draft = demo.request(f"protocols/{numbers[1]}/drafts/", {"reason": "Fuzzing"}, role)[1]
    path = f"protocol-versions/{draft['id']}/"
    draft = demo.get(path, role)
    content = draft["content"] | {"title": {"fr": f"Essai {draft['id']}"}}
    draft = demo.request(path, {"content": content, "revision": draft["revision"]}, role, "PUT")[1]
    if route.endswith(("publish/", "send-back/", "withdraw/")):
        demo.request(path + "submit/", {"reason": "Fuzzing"}, role)
    if route.startswith("replays/"):
        draft = demo.request(path + "replays/", {}, role)[1]
    revision = draft.get("revision", 1)
    return {"id": [draft["id"]], "number": numbers, "content": [content], "revision": [revision]}


def make_real(case: Any, known: Known, required: list[str], chance: random.Random) -> None:
    for name in case.path_parameters or {}:
        if known.get(name) and chance.random() < 0.9:
            case.path_parameters[name] = chance.choice(known[name])
    if chance.random() < 0.5:
        case.query, case.headers = {}, {}
    if case.path.endswith("exchange/hub-sante/") and chance.random() < 0.7:
        case.body = chance.choice(known["envelope"])
    elif isinstance(case.body, dict) and chance.random() < 0.7:
        plain = chance.random() < 0.5
        case.body = {
            name: chance.choice(known[name]) if known.get(name) else value
            for name, value in case.body.items()
            if not plain or name in required or name in known or name == "reason"
        }


def fuzz(demo: Demo, operation: Any, role: str, examples: int) -> tuple[Counter, dict]:
    route = operation.path.removeprefix("/api/v1/")
    prepare = editing if is_editing(operation) else room
    known, chance = prepare(demo, role[:2], route), random.Random(role + route)
    required = [name for body in operation.body for name in required_by(operation, body)]
    headers = {"Authorization": f"Token {demo.account(role)['token']}"}
    statuses, faults = Counter(), {}

    def attempt(case: Any) -> None:
        make_real(case, known, required, chance)
        response = case.call(headers=headers)
        statuses[response.status_code] += 1
        try:
            case.validate_response(response, checks=CHECKS)
        except FailureGroup as group:
            for fault in group.exceptions:
                key = (operation.label, response.status_code, fault.title)
                faults[key] = f"{role} {response.request.url} {case.body!r:.300}\n{fault.message}"

    settings = hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    for mode in GenerationMode:
        cases = hypothesis.given(operation.as_strategy(generation_mode=mode))
        # A route that takes no input has no bad input.
        with suppress(Unsatisfiable, schemathesis.core.control.SkipTest):
            hypothesis.seed(chance.getrandbits(32))(settings(cases(attempt)))()
    return statuses, faults


def required_by(operation: Any, body: Any) -> list[str]:
    name = body.definition.get("schema", {}).get("$ref", "").rpartition("/")[2]
    return operation.schema.raw_schema["components"]["schemas"].get(name, {}).get("required", [])


def is_editing(operation: Any) -> bool:
    return operation.path.removeprefix("/api/v1/").startswith(("protocol", "replays", "rulebook"))


def run(demo: Demo, examples: int, routes: str) -> bool:
    schema = schemathesis.openapi.from_url(f"{demo.url}/api/v1/schema/")
    operations = [result.ok() for result in schema.get_all_operations()]
    operations = [operation for operation in operations if re.search(routes, operation.label)]
    add_partner(demo)
    total, unreached, sound = Counter(), [], True
    for operation in operations:
        seen, found = Counter(), {}
        for role in EDITING if is_editing(operation) else ROOM:
            statuses, faults = fuzz(demo, operation, role, examples)
            seen, found = seen + statuses, found | faults
        for key, detail in found.items():
            print("FAULT", *key, f"\n  {detail:.900}", flush=True)
        print(operation.label, dict(sorted(seen.items())), flush=True)
        total, sound = total + seen, sound and not found
        if not any(status < 300 for status in seen):
            unreached.append(f"{operation.label} {dict(seen)}")
    print(f"{len(operations)} operations, {total.total()} requests: {dict(sorted(total.items()))}")
    print("Never answered 2xx:", *unreached or ["none"], sep="\n  ")
    return sound


def main(examples: str = "8", routes: str = "") -> None:
    django_settings.configure()
    with tempfile.TemporaryDirectory() as folder, Demo(Path(folder) / "demo") as demo:
        sys.exit(0 if run(demo, int(examples), routes) else "The API broke its schema: see above.")


if __name__ == "__main__":
    main(*sys.argv[1:])
