from tests.reviews.url_rules import REVIEWERS

RULES = {
    "dashboard": ({}, {"get": REVIEWERS}),
    "figure-cases": ({}, {"get": REVIEWERS}),
    "figure-export": ({"kind": "csv"}, {"get": REVIEWERS}),
}
