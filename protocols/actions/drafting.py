"""Starting and editing drafts. An actor of None is whoever runs Vigie's commands."""

from collections.abc import Iterable

import pydantic
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Centre, User
from accounts.roles import Permission
from audit import trail
from audit.conflicts import Conflict
from protocols.candidates import Contents, book_at, overtaken
from protocols.editions import latest_edition
from protocols.engine import schema
from protocols.engine.documents import Place
from protocols.engine.drafts import FRAME, Content, normalised, part, stored
from protocols.engine.errors import RulebookError
from protocols.engine.merging import merge
from protocols.engine.rulebook import Rulebook
from protocols.models import Amendment, Draft

from .states import begin, checked_reason, locked


@transaction.atomic
def start_amendment(
    actor: User | None,
    centre: Centre,
    contents: Contents,
    purpose: str = "",
    as_author: bool = True,
) -> Amendment:
    """Without `as_author`, the actor wrote none of these contents and may later publish them."""
    if actor:
        actor.require(Permission.EDIT_PROTOCOLS, centre.pk)
    return _start(actor, centre, contents, purpose, as_author)


def _start(
    actor: User | None, centre: Centre, contents: Contents, purpose: str, as_author: bool
) -> Amendment:
    if not contents:
        raise Conflict("nothing_to_change", _("This is the same as what is in force."))
    if FRAME not in contents and not latest_edition(centre.pk):
        raise Conflict("no_rulebook", _("This centre has not published a rulebook yet."))
    trail.lock(centre.audit_subject)
    amendment = Amendment(
        centre=centre,
        number=Amendment.objects.filter(centre=centre).count() + 1,
        purpose=checked_reason(purpose),
        author_ids=[actor.pk] if actor and as_author else [],
    )
    trail.record(actor, "amendment.started", amendment, reason=amendment.purpose)
    for number, content in contents.items():
        _add(actor, amendment, number, content)
    return amendment


@transaction.atomic
def add_example(
    actor: User, number: str, example: schema.Example, purpose: str, into: Amendment | None = None
) -> Draft:
    """Draft an example call, `into` an amendment if that is still being written.

    An example changes no level, so a reviewer may give one without becoming an author.
    """
    actor.require(Permission.REVIEW_PROTOCOLS)
    into = into and locked(into)
    is_open = into and into.state == Amendment.State.DRAFT
    draft = (
        into.drafts.filter(number=number).exclude(content=None).first()
        if into and is_open
        else None
    )
    content = draft.content if draft else part(book_at(latest_edition(actor.centre_id)), number)
    if content is None:
        raise Conflict("protocol_retired", _("This protocol is no longer in force."))
    content = content | {"examples": [*content.get("examples", []), stored(example)]}
    if draft is None:
        started: Draft = _start(actor, actor.centre, {number: content}, purpose, False).drafts.get()
        return started
    draft.content, draft.revision = _checked(number, content), draft.revision + 1
    trail.record(actor, "draft.edited", draft, protocol=number, revision=draft.revision)
    return draft


def draft_rulebook(
    actor: User | None, centre: Centre, source: Rulebook | Iterable[schema.Protocol], purpose: str
) -> Amendment:
    """Draft what differs from the edition in force. A whole rulebook retires what it leaves out."""
    if isinstance(source, Rulebook):
        contents = differing(centre, source.frame, source.protocols.values())
    else:
        contents = differing(centre, None, source)
    return start_amendment(actor, centre, contents, purpose)


def differing(
    centre: Centre, frame: schema.Frame | None, protocols: Iterable[schema.Protocol]
) -> Contents:
    book = book_at(latest_edition(centre.pk))
    wanted: dict[str, Content | None] = {}
    if frame:
        wanted = {FRAME: stored(frame), **dict.fromkeys(book.protocols if book else ())}
    wanted |= {protocol.number: stored(protocol) for protocol in protocols}
    return {n: content for n, content in wanted.items() if not _same(n, content, part(book, n))}


def _same(number: str, one: Content | None, other: Content | None) -> bool:
    if one is None or other is None or one == other:
        return one == other
    return _checked(number, one) == _checked(number, other)


@transaction.atomic
def add_draft(actor: User, amendment: Amendment, number: str, content: Content | None) -> Draft:
    amendment = begin(actor, amendment, "edit")
    if amendment.drafts.filter(number=number).exists():
        raise Conflict("already_drafted", _("This amendment already has a draft of it."))
    _sign(actor, amendment)
    return _add(actor, amendment, number, content)


def _add(actor: User | None, amendment: Amendment, number: str, content: Content | None) -> Draft:
    base = latest_edition(amendment.centre_id)
    if content is None:
        book = book_at(base)
        if not book or number not in book.protocols or number == book.frame.general:
            message = _(
                "Only a protocol in force can be retired, and never the general assessment."
            )
            raise Conflict("cannot_retire", message)
    else:
        content = _checked(number, content)
    draft = Draft(amendment=amendment, number=number, content=content, base_id=base)
    trail.record(actor, "draft.started" if content else "draft.retiring", draft, protocol=number)
    return draft


@transaction.atomic
def save_draft(
    actor: User, draft: Draft, content: object, revision: int, over: int | None = None
) -> Draft:
    """Save an edit of the draft as it was at `revision`, and keep all that others did since.

    If they changed the same thing it is a conflict, unless the actor has seen that revision
    and saves `over` it.
    """
    draft = _editable(actor, draft)
    clashes: list[Place] = []
    mine = _checked(draft.number, content)
    merged = merge(content_at(draft, revision), mine, draft.content, clashes)
    if clashes and over != draft.revision:
        message = _("Someone else has just changed this. Your entry was not saved.")
        raise Conflict("changed_by_another", message, current={"revision": draft.revision})
    if merged != draft.content:
        _revise(actor, "draft.edited", draft, _checked(draft.number, merged))
    return draft


def content_at(draft: Draft, revision: int) -> Content:
    content: Content | None = draft.content
    if revision != draft.revision:
        content = draft.history.filter(revision=revision).values_list("content", flat=True).first()
    if content is None:
        raise ValidationError({"revision": _("The draft has no text at this revision.")})
    return content


@transaction.atomic
def bring_up_to_date(actor: User, draft: Draft, prefer: str = "") -> Draft:
    """Take in what was published meanwhile. A clash needs `prefer`: "draft" or "published"."""
    draft = _editable(actor, draft)
    if draft not in overtaken(draft.amendment):
        return draft
    edition_id = latest_edition(draft.amendment.centre_id)
    base, published = (part(book_at(pk), draft.number) for pk in (draft.base_id, edition_id))
    sides = (published, draft.content) if prefer == "published" else (draft.content, published)
    clashes: list[Place] = []
    merged = merge(base, sides[0], sides[1], clashes)
    if clashes and prefer not in ("draft", "published"):
        message = _("The draft and the publication changed the same thing. Choose which to keep.")
        raise Conflict("changed_by_another", message)
    draft.base_id = edition_id
    _revise(actor, "draft.updated", draft, merged and _checked(draft.number, merged))
    return draft


@transaction.atomic
def drop_draft(actor: User, draft: Draft) -> None:
    draft = _editable(actor, draft)
    needed = draft.number == FRAME and not latest_edition(draft.amendment.centre_id)
    if needed or draft.amendment.drafts.count() == 1:
        message = _("The amendment cannot do without this draft. Discard the amendment instead.")
        raise Conflict("draft_needed", message)
    draft.dropped = True
    _revise(actor, "draft.dropped", draft, draft.content)


def _editable(actor: User, draft: Draft) -> Draft:
    amendment = begin(actor, draft.amendment, "edit")
    fresh = amendment.drafts.filter(pk=draft.pk).first()
    if fresh is None:
        raise Conflict("draft_dropped", _("This draft was taken out of its amendment."))
    return fresh


def _revise(actor: User, code: str, draft: Draft, content: Content | None) -> None:
    _sign(actor, draft.amendment)
    draft.content = content
    draft.revision += 1
    trail.record(actor, code, draft, protocol=draft.number, revision=draft.revision)


def _sign(actor: User, amendment: Amendment) -> None:
    if actor.pk not in amendment.author_ids:
        amendment.author_ids.append(actor.pk)
        trail.record(actor, "amendment.joined", amendment)


def _checked(number: str, content: object) -> Content:
    try:
        checked = normalised(number, content)
    except pydantic.ValidationError as error:
        faults = error.errors()[:20]
        raise ValidationError(
            {".".join(map(str, ("content", *f["loc"])))[:200]: f["msg"] for f in faults}
        ) from None
    except RulebookError as error:
        raise ValidationError({"content": _(str(error))}) from None
    if checked.get("number", FRAME) != number:
        raise ValidationError({"content.number": _("A draft keeps its protocol’s number.")})
    return checked
