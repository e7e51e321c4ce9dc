import pytest

from .comparison import breaks, unsaid
from .openapi import flatten

TEXT, NUMBER = {"type": "string"}, {"type": "integer"}
SENT = "POST /cases/ > application/json > patients > []"
GOT = "POST /cases/ > 201 > application/json > patients > []"


def shape(*required, **properties):
    return {"type": "object", "properties": properties, "required": list(required)}


PATIENT = shape("name", name=TEXT, sex=TEXT | {"enum": ["f", "m"]})


def api(sent=PATIENT, got=PATIENT, method="post", status="201", parameters=(), prefix=""):
    """One route, whose request and response each hold a list of patients, by a reference."""

    def body(name):
        patients = {"type": "array", "items": {"$ref": f"#/components/schemas/{prefix}{name}"}}
        return {"content": {"application/json": {"schema": shape(patients=patients)}}}

    operation = {
        "parameters": [{"in": "query", "schema": TEXT, **parameter} for parameter in parameters],
        "requestBody": body("Sent"),
        "responses": {status: body("Got")},
    }
    schemas = {f"{prefix}Sent": sent, f"{prefix}Got": got}
    return flatten({"paths": {"/cases/": {method: operation}}, "components": {"schemas": schemas}})


def patient(*required, **changes):
    properties = {key: value for key, value in (PATIENT["properties"] | changes).items() if value}
    return shape(*required, **properties)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"got": patient("name", sex=None)}, f"{GOT} > sex: gone"),
        ({"sent": patient("name", sex=None, gender=TEXT)}, f"{SENT} > sex: gone"),
        ({"sent": patient("name", "sex")}, f"{SENT} > sex: no longer “optional”"),
        ({"sent": patient("name", "age", age=NUMBER)}, f"{SENT} > age: new and required"),
        ({"got": patient("name", name=NUMBER)}, f"{GOT} > name: no longer “string”"),
        ({"got": patient()}, f"{GOT} > name: no longer “always given”"),
        (
            {"got": patient("name", name=TEXT | {"nullable": True})},
            f"{GOT} > name: no longer “never null”",
        ),
        (
            {"sent": patient("name", sex=TEXT | {"enum": ["f"]})},
            f"{SENT} > sex: no longer “allows 'm'”",
        ),
        (
            {"sent": patient("name", name=TEXT | {"enum": ["Ada"]})},
            f"{SENT} > name: no longer “free of a list of choices”",
        ),
        (
            {"parameters": [{"name": "q", "required": True}]},
            "POST /cases/ > query q: new and required",
        ),
        ({"status": "200"}, "POST /cases/ > 201: gone"),
        ({"method": "put"}, "POST /cases/: gone"),
    ],
)
def test_a_break_is_named_once(changes, message):
    assert breaks(api(), api(**changes)) == [message]


@pytest.mark.parametrize(
    "changes",
    [
        {"got": patient("name", "age", age=NUMBER)},
        {"sent": patient("name", home=shape("street", street=TEXT))},
        {"sent": patient("name", sex=TEXT | {"enum": ["f", "m", "x"]})},
        {"sent": patient()},
        {"parameters": [{"name": "q"}]},
        {"prefix": "Renamed"},
        {"got": patient("name", twin={"$ref": "#/components/schemas/Got"})},
    ],
)
def test_an_addition_is_no_break(changes):
    assert breaks(api(), api(**changes)) == []


def test_a_reading_may_gain_fields_and_nothing_else():
    then = {"calls": [{"phone": "112"}], "level": "2"}
    assert list(unsaid(then, {"calls": [{"phone": "112", "line": ""}], "level": "2"}, "case")) == []
    assert list(unsaid(then, {"calls": [{}], "level": "1"}, "case")) == [
        "case > calls > 0 > phone: gone",
        "case > level: was '2', is '1'",
    ]
    assert list(unsaid([1], [1, 2], "notes")) == ["notes: was [1], is [1, 2]"]
