"""The page of a case's table of victims, for the room and for its crews."""

from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views.decorators.http import require_safe

from accounts.requests import actor
from audit import failovers
from dispatch.access import own_units, visible_case
from dispatch.actions.victims import MOST_AT_ONCE
from dispatch.fetching import with_parts
from dispatch.models import Engagement, Hospital, Task
from dispatch.victims import Victims

from .briefing import briefing, with_briefing
from .live import fragment


@require_safe
def page(request: HttpRequest, reference: str) -> HttpResponse:
    return render(request, "victims/page.html", {"case": visible_case(actor(request), reference)})


@require_safe
def state(request: HttpRequest, reference: str) -> HttpResponse:
    user = actor(request)
    units = Prefetch("engagements", Engagement.objects.select_related("unit", "hospital"))
    (case,) = with_parts(with_briefing([visible_case(user, reference)]), units, "tasks")
    victims, engagements = Victims(case), list(case.engagements.all())
    is_crew = user.may["see_engaged_cases"] and case.engagements.filter(unit__in=own_units(user))
    hospitals = Hospital.objects.filter(centre_id=case.centre_id)
    first = victims.listed[0]
    plans = [task for task in case.tasks.all() if task.is_plan]
    under_way = {task.key for task in plans if task.state in (Task.State.WAITING, Task.State.DONE)}
    context = {
        "user": user,
        "victims": victims,
        "bound_elsewhere": victims.bound_elsewhere,
        "lines": [(p, victims.category_of(p), victims.hospital_of(p)) for p in victims.listed],
        "edits": case.is_open and bool(user.may["work_cases"] or is_crew),
        "acts": case.is_open and user.may["work_cases"],
        "engagements": engagements,
        "hospitals": list(hospitals),
        "plans": plans,
        "startable": [plan for key, plan in case.book.plans.items() if key not in under_way],
        # The patient with whom the case opened is usually one of those who are now counted.
        "first": first if len(victims.listed) == 1 and not victims.is_in_use else None,
        "most": MOST_AT_ONCE,
        "survival": failovers.survival_of(case.audit_subject),
        "revision": case.revision,
    }
    return fragment(request, render_to_string("victims/table.html", briefing(case) | context))
