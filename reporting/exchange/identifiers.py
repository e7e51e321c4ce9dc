"""The identifiers that Vigie gives to what it sends, and knows again when they come back."""

from accounts.models import Centre
from dispatch.models import Case

from .envelopes import digest
from .models import Partner


def own_id(centre: Centre, partner: Partner | None = None) -> str:
    partner = partner or Partner.objects.filter(centre=centre).order_by("-is_active", "pk").first()
    return partner.own_id if partner else f"fr.health.vigie-{centre.code.lower()}"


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


def own_part(case: Case, identifier: str) -> str:
    """What `part_id` was given as the number, or blank for an identifier made elsewhere."""
    start, _dot, number = identifier.rpartition(".")
    return number if start.endswith(f".{local_id(case)}") else ""
