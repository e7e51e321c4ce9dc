from reporting.paperwork.actions import documents, forms
from reporting.paperwork.actions.policy import save_policy
from tests.audiences import ADMIN, READERS, ROOM

CASE = {"reference": lambda case: case.reference}
BILAN = CASE | {"number": 1, "kind": "bilan"}
REFUSAL = CASE | {"number": 1, "kind": "refusal"}
# The call-taker opened the case. The dispatcher has had nothing to do with it.
ON_THE_CASE = {"call_taker", "doctor", "supervisor"}


def attempted(case):
    forms.fill(case.opened_by, case.patients.get(), "refusal", {"impaired": "yes"})
    return case.reference


def signed(case):
    attempted(case)
    forms.sign(case.opened_by, case.patients.get(), "refusal")
    return case.reference


def document(case):
    signed(case)
    documents.render(case.documents.get())
    return case.documents.get().pk


def policy(case):
    return save_policy(None, case.centre, {}).pk


RULES = {
    "paperwork": ({}, {"get": READERS}),
    "paperwork-case": (CASE, {"get": READERS}),
    "paperwork-file": (CASE | {"number": 1}, {"get": READERS}),
    "paperwork-form": (BILAN, {"get": READERS}),
    "paperwork-state": (BILAN | {"kind": "without_consent"}, {"get": ON_THE_CASE}),
    "printout": ({"kind": "rulebook"}, {"get": READERS}),
    "late-entry": ({}, {"get": ROOM}),
    "api:form": (BILAN, {"get": READERS, "patch": (ROOM, {"values": {"drunk": "no"}})}),
    "api:form-sign": (REFUSAL | {"reference": attempted}, {"post": ROOM}),
    "api:form-versions": (REFUSAL | {"reference": signed}, {"post": (ROOM, {"reason": "x"})}),
    # It takes no JSON, so test_documents.py tries each role on it.
    "api:form-scans": (BILAN, {}),
    "api:documents": ({}, {"get": READERS | {"crew"}}),
    "api:document-file": ({"pk": document}, {"get": READERS}),
    "admin:paperwork_policy_changelist": ({}, {"get": ADMIN}),
    "admin:paperwork_policy_add": ({}, {"get": ADMIN, "post": ADMIN}),
    "admin:paperwork_policy_change": ({"object_id": policy}, {"get": ADMIN, "post": ADMIN}),
    "admin:paperwork_policy_history": ({"object_id": policy}, {"get": ADMIN}),
    "admin:paperwork_policy_delete": ({"object_id": policy}, {"post": set()}),
}
