"""The administrator sets the period. Those who oversee the records also see holds and purges."""

from functools import partial

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.dateparse import parse_datetime
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from accounts.requests import actor
from accounts.roles import Permission
from audit import signing, trail
from audit.models import PurgeMarker
from dispatch.models import MAX_REASON
from reporting.oversight.models import NOTICE, Hold, Retention
from reporting.oversight.retention import past_retention, set_retention

from .submitting import performed

MARKERS_SHOWN = 50


class RetentionForm(forms.Form):
    years = forms.IntegerField(
        label=_("Years after a case is closed"),
        help_text=_("Leave it empty to keep every case for ever."),
        required=False,
    )
    reason = forms.CharField(label=_("Reason"), max_length=MAX_REASON)


@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest) -> HttpResponse:
    user = actor(request)
    oversees, posted = Permission.OVERSEE_RECORDS in user.permissions, request.method == "POST"
    if posted or not oversees:
        user.require(Permission.MANAGE_CENTRE)
    retention = Retention.objects.filter(centre=user.centre).first() or Retention(
        centre=user.centre
    )
    form = RetentionForm(
        request.POST if posted else None, initial={"years": retention.years}, label_suffix=""
    )
    if posted and performed(form, partial(set_retention, user)):
        return redirect("retention")
    context = {
        "form": form,
        "retention": retention,
        "notice": NOTICE.days,
        "due": past_retention(retention).count(),
        "changes": trail.events(retention.audit_subject).reverse(),
    }
    if oversees:
        holds = Hold.objects.filter(case__centre=user.centre, released_at=None)
        markers = PurgeMarker.objects.filter(subject__startswith=f"case:{user.centre.code}-")
        context["holds"] = holds.select_related("case", "placed_by")
        context["purged"] = markers.count()
        context["markers"] = [
            (marker.subject.removeprefix("case:"), parse_datetime(marker.statement["at"]))
            for marker in markers.order_by("-pk")[:MARKERS_SHOWN]
            if signing.is_signed(marker.statement, "purge", None)
        ]
    return render(request, "oversight/retention.html", context, status=400 if posted else 200)
