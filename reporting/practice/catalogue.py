"""The calls that a centre can practise, and the rulebook that they are played on."""

from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.models import Centre
from audit.conflicts import Conflict
from protocols import naming
from protocols.candidates import Candidate, candidate_of
from protocols.editions import rulebook_in_force
from protocols.engine.rulebook import Rulebook
from protocols.models import Amendment

from .models import MadeCall
from .scripts import Script, shipped
from .truth import misfit


def calls_on(centre: Centre, amendment: Amendment | None) -> dict[str, Script]:
    """By key: the centre's own, newest first, then those that ship."""
    playable = ~Q(amendment__state__in=Amendment.OPEN) | Q(amendment=amendment)
    return _with_shipped(centre, playable & Q(is_retired=False))


def every_call(centre: Centre) -> dict[str, Script]:
    return _with_shipped(centre, Q())


def _with_shipped(centre: Centre, wanted: Q) -> dict[str, Script]:
    made = MadeCall.objects.filter(wanted, centre=centre).order_by("-pk")
    scripts = [*(Script.model_validate(call.script) for call in made), *shipped(centre.rulebook)]
    return {script.key: script for script in scripts}


def sound_candidate(amendment: Amendment) -> Candidate:
    if amendment.state not in Amendment.OPEN:
        message = _("%(draft)s is no longer a draft. Practise on the rulebook in force.")
        raise Conflict("draft_closed", message % {"draft": amendment})
    candidate = candidate_of(amendment)
    if candidate.errors:
        message = _("%(draft)s cannot be played until an editor mends it: %(fault)s")
        fault = naming.problem(candidate.book, candidate.errors[0])
        raise Conflict("draft_faulty", message % {"draft": amendment, "fault": fault})
    return candidate


def book_of(centre: Centre, amendment: Amendment | None) -> Rulebook:
    return sound_candidate(amendment).book if amendment else rulebook_in_force(centre.pk)


def playable(centre: Centre, amendment: Amendment | None, call: str) -> Script:
    book, script = book_of(centre, amendment), calls_on(centre, amendment).get(call)
    if script is None:
        raise Conflict("no_such_call", _("This call is not on offer for this rulebook."))
    if problem := misfit(book, script):
        raise Conflict("call_misfits", problem)
    return script
