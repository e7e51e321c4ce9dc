from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_safe

from accounts.requests import actor
from accounts.roles import Permission
from audit import trail
from audit.models import Event
from dispatch import timeline
from dispatch.access import visible_case
from dispatch.models import Decision
from reporting.oversight import moments
from reporting.oversight.sections import sections


class MomentForm(forms.Form):
    event = forms.IntegerField(label=gettext_lazy("Event"), required=False)
    at = forms.DateTimeField(label=gettext_lazy("Time"), required=False)

    def until_then(self, events: list[Event]) -> list[Event]:
        """All the events, if no moment is asked for or it cannot be found."""
        if not self.is_valid():
            return events
        number, at = self.cleaned_data["event"], self.cleaned_data["at"]
        if number is not None:
            if any(event.sequence == number for event in events):
                return [event for event in events if event.sequence <= number]
            self.add_error("event", _("This case has none with that number."))
        elif at:
            # Times are shown to the second, so one that is typed means the whole of that second.
            end = at.replace(microsecond=at.microsecond or 999_999)
            if passed := [place for place, event in enumerate(events, 1) if event.at <= end]:
                return events[: passed[-1]]
            self.add_error("at", _("The case was not open yet."))
        return events


@require_safe
def reconstruction(request: HttpRequest, reference: str) -> HttpResponse:
    user = actor(request)
    user.require(Permission.SEE_ALL_CASES)
    case = visible_case(user, reference)
    events = list(trail.events(case.audit_subject))
    form = MomentForm(request.GET)
    shown = form.until_then(events)
    moment = moments.after(shown)
    entries = [timeline.describe(case, event) for event in events]
    past, future = entries[: len(shown)], entries[len(shown) :]
    at = form.cleaned_data.get("at") or (past[-1].at if past else timezone.now())
    context = {
        "case": case,
        "book": case.book,
        "form": form,
        "at": at,
        "entries": entries,
        "current": past[-1] if past else None,
        "earlier": past[-2] if past[1:] else None,
        "later": future[0] if future else None,
        "incomplete": moment.incomplete or not past,
        "sections": sections(case, moment, moments.after(shown[:-1])),
        "reruns": list(moments.rerun(moment.rows(Decision))),
    }
    status = 400 if form.errors else 200
    return render(request, "oversight/reconstruction.html", context, status=status)
