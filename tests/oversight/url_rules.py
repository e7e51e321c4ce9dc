from reporting.oversight.case_file import issuing
from tests.audiences import ADMIN, READERS

CASE = {"reference": lambda case: case.reference}
OVERSEERS = {"supervisor", "medical_director"}


def case_file(case):
    supervisor = case.centre.user_set.get(roles=["supervisor"])
    return issuing.issue(supervisor, case, "A court").pk


RULES = {
    "reconstruction": (CASE, {"get": READERS}),
    "audit": ({}, {"get": OVERSEERS, "post": OVERSEERS}),
    "public-keys": ({}, {"get": OVERSEERS}),
    "access-log": ({}, {"get": OVERSEERS}),
    "retention": ({}, {"get": OVERSEERS | ADMIN, "post": (ADMIN, {"reason": "x"})}),
    "case-files": (CASE, {"get": OVERSEERS, "post": (OVERSEERS, {"form": "hold", "reason": "x"})}),
    "case-file-pdf": (CASE | {"pk": case_file}, {"get": OVERSEERS}),
    "case-file": (CASE | {"pk": case_file}, {"get": OVERSEERS}),
}
