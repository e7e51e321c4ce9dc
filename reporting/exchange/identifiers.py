"""The identifiers that Vigie gives to what it sends, and knows again when they come back."""

from accounts.models import Centre
from dispatch.models import Case

from .envelopes import digest
from .models import Partner


def _default_id(centre: Centre) -> str:
    return f"fr.health.vigie-{centre.code.lower()}"


def own_id(centre: Centre, partner: Partner | None = None) -> str:
    partner = partner or Partner.objects.filter(centre=centre).order_by("-is_active", "pk").first()
    return partner.own_id if partner else _default_id(centre)


def own_ids(centre: Centre) -> set[str]:
    """Every identifier by which this centre is or was known."""
    named = Partner.history.filter(centre_id=centre.pk).values_list("own_id", flat=True)
    return {_default_id(centre), *named}


def local_id(case: Case) -> str:
    """Two installations may give the same reference. Their cases must not be taken for one."""
    return f"{case.reference}-{digest(case.opened_at.timestamp())[:8]}"


def own_case(centre: Centre, case_id: str) -> Case | None:
    local = case_id.rpartition(".")[2]
    case: Case | None = Case.objects.filter(
        centre=centre, reference=local.rpartition("-")[0]
    ).first()
    return case if case and local_id(case) == local else None


def part_id(own: str, kind: str, case: Case, number: object) -> str:
    return f"{own}.{kind}.{local_id(case)}.{number}"


def own_prefixes(case: Case) -> set[str]:
    """What `part_id` puts before the number. A partner's may differ by the organisation alone."""
    owners, kinds = own_ids(case.centre), ("patient", "medicalNote")
    return {f"{own}.{kind}.{local_id(case)}" for own in owners for kind in kinds}
