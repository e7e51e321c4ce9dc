"""Export the rulebook as YAML, and import one, or a grid, as drafts after a preview."""

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from accounts.models import Centre
from accounts.requests import actor
from accounts.roles import Permission
from audit.conflicts import Conflict
from protocols import naming
from protocols.actions import drafting
from protocols.candidates import Candidate, book_at
from protocols.editions import latest_edition
from protocols.editor.difference import Difference
from protocols.editor.pages import findings
from protocols.engine import files
from protocols.engine.documents import MAX_DEPTH
from protocols.engine.errors import FileError, RulebookError
from protocols.engine.rulebook import Rulebook
from protocols.grid.importing import GridImport, read_import, takes_a_grid
from protocols.models import Amendment, Draft
from protocols.tables.content import MAX_BYTES, MB, TableError
from protocols.uploads import accepts_uploads


@require_safe
def export(request: HttpRequest) -> HttpResponse:
    user = actor(request)
    user.require(Permission.EDIT_PROTOCOLS)
    if (book := book_at(latest_edition(user.centre_id))) is None:
        raise Http404
    name = f"{user.centre.code}-{book.frame.key}-{book.edition_number}.yaml"
    return HttpResponse(
        files.export(book),
        "application/yaml; charset=utf-8",
        headers={"Content-Disposition": f'attachment; filename="{name}"'},
    )


@accepts_uploads(max(files.MAX_IMPORT_MB, MAX_BYTES // MB))
@require_http_methods(["GET", "HEAD", "POST"])
def importing(request: HttpRequest) -> HttpResponse:
    """The page sends the file for the preview and again to confirm, so nothing is kept between."""
    user = actor(request)
    user.require(Permission.EDIT_PROTOCOLS)
    book = book_at(latest_edition(user.centre_id))
    if request.method != "POST":
        context = {
            "grid_limit": book and takes_a_grid(book) and MAX_BYTES // MB,
            "limit": files.MAX_IMPORT_MB,
            "depth": MAX_DEPTH,
            "shipped": user.centre.rulebook in files.shipped_keys(),
            "has_rulebook": book is not None,
        }
        return render(request, "editor/import.html", context)

    try:
        read = _grid(request, book) if "grid" in request.POST else None
        source, candidate = _source(request, user.centre, read)
        if request.POST.get("seen") == candidate.fingerprint:
            chosen = {
                n: c for n, c in candidate.contents.items() if n in request.POST.getlist("part")
            }
            if not chosen:
                raise Conflict("nothing_chosen", _("Tick at least one part."))
            purpose = _("Imported from %(source)s") % {"source": source}
            amendment = drafting.start_amendment(user, user.centre, chosen, purpose)
            return JsonResponse({"url": amendment.get_absolute_url()})
    except FileError as error:
        line = _("%(file)s, line %(line)s") % {"file": error.name, "line": error.line}
        cause = _(error.template) % error.params
        return JsonResponse({"detail": naming.pair(line if error.line else error.name, cause)})
    except TableError as error:
        return JsonResponse({"detail": _(error.template) % error.params})
    except (RulebookError, Conflict) as error:
        return JsonResponse({"detail": str(error)})
    except ValidationError as error:
        return JsonResponse({"detail": " ".join(error.messages)})

    difference = Difference(candidate.old, candidate.book, candidate.contents)
    edited = _edited(user.centre) if "shipped" in request.POST else set()
    retired = {number for number, content in candidate.contents.items() if content is None}
    preview = {
        "source": source,
        "read": read,
        "candidate": candidate,
        "difference": difference,
        "findings": findings(candidate),
        "parts": [
            (p, p.number in edited, p.number not in edited | retired) for p in difference.parts
        ],
    }
    return JsonResponse({"preview": render_to_string("editor/import_preview.html", preview)})


def _upload(request: HttpRequest) -> tuple[str, bytes]:
    if "file" not in request.FILES:
        raise ValidationError(_("Choose a file."))
    upload = request.FILES.getlist("file")[0]
    return str(upload.name), upload.read()


def _grid(request: HttpRequest, book: Rulebook | None) -> GridImport:
    if book is None or not takes_a_grid(book):
        raise Http404
    name, data = _upload(request)
    return read_import(data, name, book)


def _source(request: HttpRequest, centre: Centre, read: GridImport | None) -> tuple[str, Candidate]:
    edition_id = latest_edition(centre.pk)
    if read:
        contents = drafting.differing(centre, None, read.changes.protocols)
        return read.table.name, Candidate(edition_id, contents)
    if "shipped" in request.POST:
        book = files.shipped(centre.rulebook)
        contents = drafting.differing(centre, book.frame, book.protocols.values())
        return _("the rulebook shipped with Vigie"), Candidate(edition_id, contents)
    document = files.Import(*_upload(request))
    if not edition_id and not document.frame:
        raise Conflict("no_rulebook", _("This centre has not published a rulebook yet."))
    candidate = Candidate(
        edition_id, drafting.differing(centre, document.frame, document.protocols)
    )
    for fault in candidate.errors:
        cause = naming.problem(candidate.book, fault)
        raise document.refusal(document.place_of(fault.where), "%(cause)s", cause=cause)
    return document.name, candidate


def _edited(centre: Centre) -> set[str]:
    """What the centre has published by its own review, which an upgrade must not undo unasked."""
    drafts = Draft.objects.filter(
        amendment__centre=centre, amendment__state=Amendment.State.PUBLISHED, dropped=False
    )
    return set(drafts.exclude(base=None).values_list("number", flat=True))
