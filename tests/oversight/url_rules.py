from tests.audiences import READERS

CASE = {"reference": lambda case: case.reference}

RULES = {
    "reconstruction": (CASE, {"get": READERS}),
}
