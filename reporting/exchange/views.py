"""The messages page: import by hand, and read what came and went."""

import json

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.requests import actor
from accounts.roles import Permission
from audit.conflicts import Conflict
from audit.models import Access
from dispatch.access import log_export, visible_case
from dispatch.models import Case

from .actions import receiving
from .models import HeldMessage, Message

SHOWN = 100


@require_http_methods(["GET", "HEAD", "POST"])
def messages_page(request: HttpRequest) -> HttpResponse:
    user = actor(request)
    held = receiving.held_for(user).select_related("partner").defer("text")
    receipt, problem = None, ""
    if file := request.FILES.get("file"):
        try:
            receipt = receiving.receive(user, file.read())
            problem = str(receipt.refusal or "")
        except Conflict as conflict:
            problem = str(conflict)
    elif request.method == "POST":
        problem = _("Choose a file.")
    messages = Message.objects.filter(centre_id=user.centre_id).select_related("case", "partner")
    if reference := request.GET.get("case", ""):
        messages, held = messages.filter(case__reference=reference), held.none()
    context = {
        "problem": problem,
        "receipt": receipt,
        "ack": json.dumps(receipt.ack, ensure_ascii=False) if receipt and receipt.ack else "",
        "reference": reference,
        "held": held.order_by("seen", "-id")[:SHOWN],
        "exchanged": messages.defer("text", "answer").order_by("-id")[:SHOWN],
    }
    return render(request, "exchange/messages.html", context, status=400 if problem else 200)


@require_safe
def message_file(request: HttpRequest, pk: int) -> HttpResponse:
    user = actor(request)
    user.require(Permission.WORK_CASES)
    message = get_object_or_404(Message, centre_id=user.centre_id, pk=pk)
    # A partner's text does not hold our reference, by which the download would be logged.
    visible_case(user, message.case.reference)
    return _file(message)


@require_safe
def held_file(request: HttpRequest, pk: int) -> HttpResponse:
    held = get_object_or_404(receiving.held_for(actor(request)), pk=pk)
    # It may be about a patient, though it has no case.
    log_export(actor(request), Case.objects.none(), request.path, Access.Kind.DOWNLOAD)
    return _file(held)


@require_POST
def held_seen(request: HttpRequest, pk: int) -> HttpResponse:
    held = get_object_or_404(receiving.held_for(actor(request)), pk=pk)
    HeldMessage.objects.filter(pk=held.pk).update(seen=True)
    return redirect("hub")


def _file(message: Message | HeldMessage) -> HttpResponse:
    name = content_disposition_header(True, f"{message.kind or 'message'}-{message.pk}.json")
    headers = {"Content-Disposition": name}
    return HttpResponse(message.text, content_type="application/json", headers=headers)
