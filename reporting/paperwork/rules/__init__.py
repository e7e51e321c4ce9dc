"""The rules of each form, as functions of a sheet. They write nothing.

A phone with no network applies some of them itself: see static/paperwork/rules.js.
"""

from reporting.paperwork.models import Form
from reporting.paperwork.sheet import Sheet

from . import admission, bilan, consistency, refusal, without_consent
from .verdict import Verdict


def judge(sheet: Sheet) -> Verdict:
    rules = {
        Form.Kind.BILAN: bilan.judge,
        Form.Kind.MEDICAL: bilan.judge_medical,
        Form.Kind.REFUSAL: refusal.judge,
        Form.Kind.ADMISSION: admission.judge,
        Form.Kind.WITHOUT_CONSENT: without_consent.judge,
    }
    verdict = rules[Form.Kind(sheet.form.kind)](sheet)
    # A refusal that cannot be accepted settles nothing, and must reach the doctor at once.
    if not verdict.facts.get("obstacles"):
        verdict.warnings = list(consistency.contradictions(sheet))
    return verdict
