"""The rules of each form, as functions of a sheet. They write nothing."""

from reporting.paperwork.models import Form
from reporting.paperwork.sheet import Sheet

from . import admission, bilan, refusal
from .verdict import Verdict


def judge(sheet: Sheet) -> Verdict:
    rules = {
        Form.Kind.BILAN: bilan.judge,
        Form.Kind.MEDICAL: bilan.judge_medical,
        Form.Kind.REFUSAL: refusal.judge,
        Form.Kind.ADMISSION: admission.judge,
    }
    return rules[Form.Kind(sheet.form.kind)](sheet)
