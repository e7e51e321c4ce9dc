from typing import Any

from django import template
from django.utils.translation import gettext as _

from accounts.models import User
from dispatch import birth_dates
from dispatch.models import Case, Engagement, Patient, Referral
from dispatch.victims import Victims
from protocols import diagnoses, wording
from reporting.outcomes import access, standing
from reporting.outcomes.arrivals import Arrival, arrivals_of
from reporting.outcomes.models import MAX_DIAGNOSIS, Outcome
from reporting.outcomes.vocabulary import lists

register = template.Library()
register.filter(access.may_withdraw)


@register.inclusion_tag("outcomes/fields.html")
def outcome_fields(patient: Patient, earlier: Outcome | None = None) -> dict[str, Any]:
    """A correction starts from what was said before."""
    return {
        "earlier": earlier or Outcome(),
        "levels": patient.case.book.frame.levels,
        "usual": diagnoses.labels(patient.case.centre_id, lists()["usual_diagnoses"]),
        "longest": MAX_DIAGNOSIS,
        "fates": [*Outcome.Fate.choices, ("", _("Not known yet"))],
        "arrests": [("", _("None, or not known")), *Outcome.Arrest.choices],
    }


@register.simple_tag
def outcomes_by_patient(case: Case) -> list[tuple[Patient, list[Outcome]]]:
    """The standing ones, with the one that counts first."""
    return [(p, standing.standing(standing.outcomes_of(case, p))) for p in Victims(case).listed]


@register.filter
def may_record(user: User, patient: Patient) -> bool:
    return access.witness(user, patient) is not None


@register.filter
def sex_and_age(patient: Patient) -> str:
    born = birth_dates.age_on(patient.birth_date, patient.case.opened_on)
    age = wording.duration(born) if born else patient.age
    return ", ".join(filter(None, (patient.get_sex_display(), age)))


@register.filter
def given_by(patient: Patient, origin: str) -> Outcome | None:
    """The latest from a unit or a GP post."""
    latest: Outcome | None = patient.outcomes.filter(origin=origin, withdrawn_reason="").last()
    return latest


@register.filter
def seen_by_the_gp(referrals: list[Referral]) -> list[Referral]:
    seen = (Referral.State.DONE, Referral.State.SENT_BACK)
    return [
        referral
        for referral in referrals
        if referral.state in seen and referral.outcome != Referral.Outcome.NOT_REACHED
    ]


@register.filter
def pre_alerts(engagement: Engagement) -> list[Arrival]:
    """Of a unit that is bound for a hospital whose staff use Vigie."""
    hospital = engagement.hospital
    if not (hospital and hospital.staff) or engagement.at_hospital_at or engagement.ended_at:
        return []
    return [a for a in arrivals_of(engagement.case, [hospital]) if a.engagement == engagement]
