"""A transport without consent is only recorded: Vigie knows no law about it outside France."""

from django.utils.translation import gettext as _

from reporting.paperwork.sheet import Sheet

from .verdict import Verdict


def judge(sheet: Sheet) -> Verdict:
    blanks = sheet.layout.blanks(sheet.content)
    # A restraint that is still on has no end yet.
    verdict = Verdict(blanks={name: label for name, label in blanks if "ended_at" not in name})
    if any(not entry["ended_at"] for entry in sheet["restraints"] or []):
        verdict.advice.append(_("A restraint is still on. Record when it ends."))
    return verdict
