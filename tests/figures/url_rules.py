from tests.reviews.url_rules import REVIEWERS

RULES = {
    "triage-figures": ({}, {"get": REVIEWERS}),
    "triage-patients": ({}, {"get": REVIEWERS}),
    "dashboard": ({}, {"get": REVIEWERS}),
    "figure-cases": ({}, {"get": REVIEWERS}),
    "figure-export": ({"kind": "csv"}, {"get": REVIEWERS}),
}
