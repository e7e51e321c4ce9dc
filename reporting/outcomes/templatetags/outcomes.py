from typing import Any

from django import template

from accounts.models import User
from dispatch.models import Case, Engagement, Patient, Referral
from dispatch.victims import Victims
from protocols import diagnoses
from reporting.outcomes import access, standing
from reporting.outcomes.arrivals import Arrival, arrivals_of
from reporting.outcomes.models import MAX_DIAGNOSIS, Outcome
from reporting.outcomes.vocabulary import lists

register = template.Library()


@register.inclusion_tag("outcomes/fields.html")
def outcome_fields(patient: Patient) -> dict[str, Any]:
    return {
        "levels": patient.case.book.frame.levels,
        "usual": diagnoses.labels(patient.case.centre_id, lists()["usual_diagnoses"]),
        "longest": MAX_DIAGNOSIS,
        "fates": Outcome.Fate.choices,
        "arrests": Outcome.Arrest.choices,
    }


@register.simple_tag
def outcomes_by_patient(case: Case) -> list[tuple[Patient, list[Outcome]]]:
    """The standing ones, with the one that counts first."""
    return [(p, standing.standing(standing.outcomes_of(case, p))) for p in Victims(case).listed]


@register.filter
def may_record(user: User, patient: Patient) -> bool:
    return access.witness(user, patient) is not None


@register.filter
def given_by(patient: Patient, origin: str) -> Outcome | None:
    """The latest from a unit or a GP post."""
    latest: Outcome | None = patient.outcomes.filter(origin=origin).last()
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
