from tests.audiences import READERS

from .journeys import carried, outcome

HOSPITAL = {"hospital"}
IMPORTERS = HOSPITAL | {"supervisor", "medical_director"}
WITNESSES = IMPORTERS | {"doctor", "crew"}


def on_its_way(case):
    carried(case)
    return case.reference


PATIENT = {"reference": on_its_way, "number": 1}
RULES = {
    "arrivals": ({}, {"get": HOSPITAL}),
    "arrivals-coming": ({}, {"get": HOSPITAL}),
    "arrivals-handed-over": ({}, {"get": HOSPITAL}),
    "arrival": (PATIENT, {"get": HOSPITAL}),
    "arrival-state": (PATIENT, {"get": HOSPITAL}),
    "outcomes-import": ({}, {"get": IMPORTERS}),
    "outcomes-template": ({}, {"get": IMPORTERS}),
    "api:arrivals": ({}, {"get": HOSPITAL}),
    "api:acknowledge-arrival": ({"reference": on_its_way}, {"post": HOSPITAL}),
    "api:withdraw-outcome": (
        PATIENT | {"pk": lambda case: outcome(case, "2", "hospital").pk},
        {"post": (WITNESSES - {"crew"}, {"reason": "Wrong patient"})},
    ),
    "api:outcomes": (
        PATIENT,
        {"get": READERS | WITNESSES, "post": (WITNESSES, {"needed_level": "2"})},
    ),
}
