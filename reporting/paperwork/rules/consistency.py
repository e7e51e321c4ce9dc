"""What a form says that another, already signed, contradicts."""

from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext_lazy

from reporting.paperwork import merged
from reporting.paperwork.models import Form
from reporting.paperwork.sheet import Sheet, known

from .transport import destination

MESSAGE = gettext_lazy("“{form}” is signed, and says otherwise. {topic}: {there}. Here: {here}.")
TOPICS = {
    "fate": gettext_lazy("Outcome"),
    "hospital": gettext_lazy("Destination"),
    "family_name": gettext_lazy("Family name"),
    "birth_date": gettext_lazy("Date of birth"),
    "allergies": gettext_lazy("Allergies"),
}
FATES = {
    "taken": gettext_lazy("transported"),
    "left": gettext_lazy("left on scene"),
    "refusal": gettext_lazy("refuses transport"),
    "deceased": gettext_lazy("died"),
}
NO_ALLERGY = gettext_lazy("No known allergy")
Claims = dict[str, tuple[object, str]]
"""By topic: what is compared, and the same in words."""


def contradictions(sheet: Sheet) -> Iterator[str]:
    ours, form = _claims(sheet), sheet.form
    # Those who write on an attached case may not be allowed to read the one that goes on.
    lines = merged.lines_of(merged.forms_of(merged.with_earlier(form.patient)))
    for other in (one for line in lines if form not in line for one in merged.standing(line)):
        # A warning must not give away a confidential form to those who cannot read it.
        if not is_conclusive(other) or (other.restricted and not form.restricted):
            continue
        for topic, (theirs, there) in _claims(Sheet(other)).items():
            if topic in ours and ours[topic][0] != theirs:
                yield MESSAGE.format(
                    form=sheet.local.title(other.kind),
                    topic=TOPICS[topic],
                    there=there,
                    here=ours[topic][1],
                )


def is_conclusive(form: Form) -> bool:
    return bool(form.signed_at) and (form.kind != Form.Kind.REFUSAL or form.refusal.accepted)


def _claims(sheet: Sheet) -> Claims:
    claims: Claims = {}
    if fate := _fate(sheet):
        claims["fate"] = fate, str(FATES[fate])
    if fate == "taken" and (hospital := destination(sheet.content)):
        claims["hospital"] = hospital, sheet.hospitals[hospital].name
    if name := known(sheet["family_name"]):
        claims["family_name"] = name.lower(), name
    if born := known(sheet["birth_date"]):
        claims["birth_date"] = born, f"{date.fromisoformat(born):%d/%m/%Y}"
    if sheet.says_none("allergies"):
        claims["allergies"] = False, str(NO_ALLERGY)
    elif known(sheet["allergies"]):
        claims["allergies"] = True, sheet["allergies"]
    return claims


def _fate(sheet: Sheet) -> str | None:
    if sheet.form.kind == Form.Kind.REFUSAL:
        return "refusal"
    outcome: str | None = "taken" if sheet.form.restricted else sheet["outcome"]
    return outcome if outcome is None or outcome in FATES else "taken"
