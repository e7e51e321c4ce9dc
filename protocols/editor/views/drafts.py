"""A draft: its outline, the form of one entry, the live preview and the decision tree."""

import json
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.requests import actor
from accounts.roles import Permission
from audit.conflicts import Conflict
from protocols import labels, naming
from protocols.access import visible_draft
from protocols.actions import drafting
from protocols.actions.states import steps_for
from protocols.candidates import Candidate, candidate_of, overtaken
from protocols.editor import conditions, outline
from protocols.editor.difference import Difference
from protocols.editor.forms import EntryForm
from protocols.editor.pages import asked_for, findings, telling_refusals, whole_number
from protocols.editor.places import Spot
from protocols.editor.preview import preview as preview_of
from protocols.editor.tree import branches
from protocols.engine.drafts import FRAME, Content
from protocols.models import Draft
from protocols.sheets import CANNOT_SAY

_KINDS = ("facts", "rows")


def _draft(request: HttpRequest, pk: int) -> Draft:
    draft = visible_draft(actor(request), pk)
    if draft.content is None:
        raise Http404
    return draft


def _spot(draft: Draft, data: Any, path: str) -> tuple[Spot, int]:
    """A path means what it meant in the revision that the page showed."""
    revision = whole_number(data, "revision") or draft.revision
    try:
        return Spot(draft.number, drafting.content_at(draft, revision), path), revision
    except ValidationError:
        raise Http404 from None


def _context(request: HttpRequest, draft: Draft) -> dict[str, Any]:
    user, amendment = actor(request), draft.amendment
    candidate = candidate_of(amendment)
    editable = steps_for(user, amendment)["edit"]
    publishes = Permission.PUBLISH_PROTOCOLS in user.permissions
    return {
        "draft": draft,
        "amendment": amendment,
        "candidate": candidate,
        "book": candidate.book,
        "name": naming.part(draft.number, candidate.book),
        "editable": editable,
        "would_become_author": editable and publishes and user.pk not in amendment.author_ids,
        "is_overtaken": draft in overtaken(amendment),
    }


@require_http_methods(["GET", "HEAD", "POST"])
def draft(request: HttpRequest, pk: int) -> HttpResponse:
    draft = visible_draft(actor(request), pk)
    if draft.content is None:
        return redirect(draft.amendment)
    if request.method == "POST":
        return _rearrange(request, draft)
    context = _context(request, draft)
    candidate, spot = context["candidate"], Spot(draft.number, draft.content, "")
    context |= {
        "sections": outline.sections(candidate, draft, spot),
        "asked_for": asked_for(draft.amendment),
        "findings": findings(candidate, draft.amendment),
        "can_undo": draft.revision > 1 and _undone(draft, draft.revision) is not None,
    }
    return render(request, "editor/draft.html", context)


def _undone(draft: Draft, revision: int) -> Content | None:
    """Not across an update, which would quietly reverse what others have published."""
    before = draft.history.filter(revision=revision - 1, base=draft.base_id)
    content: Content | None = before.values_list("content", flat=True).first()
    return content


def _rearrange(request: HttpRequest, draft: Draft) -> HttpResponse:
    move, _colon, path = request.POST.get("move", "").partition(":")
    spot, revision = _spot(draft, request.POST, path)
    with telling_refusals(request):
        content = _undone(draft, revision) if move == "undo" else spot.moved(move) if move else None
        if content:
            drafting.save_draft(actor(request), draft, content, revision)
        if move == "remove":
            messages.success(request, _("Removed: %(name)s") % {"name": naming.entry(spot.entry)})
    return redirect(_outline_url(draft, spot))


def _outline_url(draft: Draft, spot: Spot) -> str:
    """The page that lists this entry. Rows are listed together, however deep."""
    above = spot.path.rsplit(".", 2)[0]
    if len(spot.steps) > 1 and spot.steps[0][0] != "rows":
        return f"{draft.get_absolute_url()}entry/?at={above}"
    return draft.get_absolute_url()


@require_http_methods(["GET", "HEAD", "POST"])
def entry(request: HttpRequest, pk: int) -> HttpResponse:
    draft = _draft(request, pk)
    posted = request.POST if request.method == "POST" else None
    spot, revision = _spot(draft, posted or request.GET, request.GET.get("at", ""))
    context = _context(request, draft)
    candidate, names = context["candidate"], _names(spot)
    form, theirs = EntryForm(candidate.book, spot, posted), None
    if posted is not None and (content := form.content()):
        with telling_refusals(request):
            try:
                over = whole_number(posted, "over")
                drafting.save_draft(actor(request), draft, content, revision, over)
            except Conflict as conflict:
                if conflict.code != "changed_by_another":
                    raise
                theirs = _since(candidate, draft, revision)
            else:
                merged = _("Saved, together with what someone else changed meanwhile.")
                messages.success(request, _("Saved.") if revision == draft.revision else merged)
                if spot.is_new and spot.lists and not form.is_row and revision == draft.revision:
                    # A new fact or card goes on to its choices or steps.
                    return redirect(request.get_full_path())
                return redirect(f"{_outline_url(draft, spot)}#{spot.path}")

    current = revision == draft.revision and not spot.is_new
    here = [p for p in candidate.problems if p.where.protocol == draft.number and current]
    context |= {
        "form": form,
        "spot": spot,
        "names": names,
        "revision": revision,
        "theirs": theirs,
        "back": _outline_url(draft, spot),
        "problems": [p for p in here if outline.path_of(draft.content, p.where) == spot.path],
        "sections": outline.sections(candidate, draft, spot)
        if current and spot.steps and not form.is_row
        else [],
        "vocabulary": conditions.vocabulary(
            candidate.book, () if form.is_row else candidate.book.outcomes_of(draft.number)
        ),
    }
    return render(request, "editor/entry.html", context, status=409 if theirs else 200)


def _names(spot: Spot) -> list[str]:
    if not spot.steps:
        return [_("Title and keywords") if spot.number != FRAME else _("Title and languages")]
    names = [naming.entry(rows[n]) if n < len(rows) else _("New") for _name, rows, n in spot.steps]
    return [labels.label(spot.steps[0][0]), *names]


def _since(candidate: Candidate, draft: Draft, revision: int) -> Difference:
    earlier = {**candidate.contents, draft.number: drafting.content_at(draft, revision)}
    return Difference(Candidate(candidate.edition_id, earlier).book, candidate.book, [draft.number])


@require_POST
def preview(request: HttpRequest, pk: int) -> HttpResponse:
    """Nothing is saved. With `at`, it shows what is being typed in that entry's form."""
    draft = _draft(request, pk)
    candidate = candidate_of(draft.amendment)
    spot, _revision = _spot(draft, request.POST, request.GET.get("at", ""))
    content = spot.content
    if "at" in request.GET:
        content = EntryForm(candidate.book, spot, request.POST).content() or content
    try:
        given = {kind: dict(json.loads(request.POST.get(f"trial-{kind}", "{}"))) for kind in _KINDS}
    except (ValueError, TypeError, RecursionError):
        raise BadRequest from None
    # An example lists apart what its caller could not say.
    given["facts"] |= dict.fromkeys(filter(None, request.POST.getlist("unknown")), CANNOT_SAY)
    chosen = request.POST.getlist("protocols")
    return JsonResponse(preview_of(candidate, draft.number, content, given, chosen))


@require_safe
def tree(request: HttpRequest, pk: int) -> HttpResponse:
    draft = _draft(request, pk)
    if draft.number == FRAME:
        raise Http404
    context = _context(request, draft)
    context["branches"] = branches(context["book"], draft.content.get("rows", []))
    return render(request, "editor/tree.html", context)
