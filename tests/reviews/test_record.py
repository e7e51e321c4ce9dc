"""A review is part of its case's record, and is kept from those who are given the case."""

from io import BytesIO

from audit import seals
from dispatch.actions import cases
from reporting.figures import upkeep
from reporting.oversight import retention
from reporting.oversight.case_file import checking, issuing
from reporting.reviews import actions
from tests.audit.sealing import faults, folder  # noqa: F401
from tests.oversight.test_case_file import unzipped, words
from tests.oversight.test_retention import days_ago, keep, tables_holding  # noqa: F401

from .calls import decided

REMARK = "Brusque"


def reviewed(taker, supervisor):
    case = decided(taker, "7", call={"phone": "0470 00 00 01"})
    actions.answer(taker, actions.finish(supervisor, case, taker, [], "5", REMARK), REMARK)
    return cases.close_case(taker, case, "refusal")


def test_a_case_file_withholds_it(taker, staff, folder):  # noqa: F811
    supervisor = staff("supervisor")
    case_file = issuing.issue(supervisor, reviewed(taker, supervisor), "The court")
    seals.seal_all(folder)
    content = issuing.archive(supervisor, case_file)
    assert REMARK not in words(unzipped(content))
    assert checking.check(BytesIO(content), folder.trusted()).withheld == 2


def test_a_purge_removes_it_and_all_that_was_derived(taker, staff, folder, keep):  # noqa: F811
    with days_ago(800):
        reviewed(taker, staff("supervisor"))
    upkeep.catch_up()
    keep(2)
    seals.seal_all(folder)
    assert retention.purge_due(folder) == 1
    assert not [t for t in tables_holding(".") if t.startswith(("reviews_", "figures_"))]
    assert faults() == {}
