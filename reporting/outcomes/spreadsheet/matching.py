"""From the entries of a spreadsheet to outcomes of known patients, or to what is wrong."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from dispatch import birth_dates
from dispatch.access import looks_at
from dispatch.identity import Identity, differences
from dispatch.models import Case, Hospital, Patient
from dispatch.victims import Victims
from protocols.engine.rulebook import Rulebook
from reporting.outcomes import access, actions, arrivals, standing
from reporting.outcomes.models import Outcome
from reporting.outcomes.vocabulary import fits, lists, plain
from reporting.paperwork.merged import going_on

from .reading import Entry

# As in `Niveau 2`, `P 1`, `2,0` and `2 - SMUR`, but not `2 ou 3`.
_NUMBERED = re.compile(r"(?:niv\w*|level|prio\w*|n|p)? ?0?([0-9]{1,2})(?: 0+)?(?: [^0-9]*)?")


@dataclass
class Match:
    entry: Entry
    # Not saved yet. None where there is a problem.
    outcome: Outcome | None = None
    problem: str = ""
    # The one that this hospital gave before.
    earlier: Outcome | None = None
    # The last that it imported, even if that was corrected or withdrawn since.
    imported: Outcome | None = None
    # A hospital is not shown again a patient whom it may no longer see.
    shows_patient: bool = False
    # The record says that the patient is still on the way, so the reference may be wrong.
    is_early: bool = False

    @property
    def values(self) -> dict[str, str]:
        return {name: getattr(self.outcome, name) for name in actions.GIVEN}

    @property
    def is_known(self) -> bool:
        """Whether the same is recorded already. An old file must not undo a later correction."""
        return bool(self.outcome) and any(
            {name: getattr(each, name) for name in actions.GIVEN} == self.values
            for each in filter(None, (self.earlier, self.imported))
        )

    @property
    def is_more_urgent(self) -> bool:
        if not self.outcome:
            return False
        rank = self.outcome.case.book.rank
        return rank(self.outcome.needed_level) < rank(self.outcome.patient.level)


def match(user: User, hospital: Hospital, entries: list[Entry]) -> list[Match]:
    references = [entry.reference for entry in entries]
    ours = Case.objects.filter(centre_id=user.centre_id, reference__in=references)
    cases = {case.reference: case for case in ours.prefetch_related(*arrivals.PARTS)}
    matches = []
    for entry in entries:
        try:
            patient = _patient(user, hospital, cases.get(entry.reference), entry)
            outcome = actions.checked(patient, _values(patient.case.book, entry))
        except ValidationError as error:
            matches.append(Match(entry, problem=" ".join(error.messages)))
        else:
            arrival = _arrival(patient, hospital)
            is_shown = bool(
                user.permissions & access.AT_THE_CENTRE or (arrival and arrival.is_shown)
            )
            earlier = standing.from_hospital(_going_on(patient), hospital)
            is_early = bool(arrival and not arrival.handed_over_at)
            imported = _imported(patient, hospital)
            matches.append(Match(entry, outcome, "", earlier, imported, is_shown, is_early))
    looks_at(each.outcome.audit_subject for each in matches if each.outcome)
    _refuse_repeats(matches)
    return matches


def _imported(patient: Patient, hospital: Hospital) -> Outcome | None:
    ours = (patient.pk, Outcome.Source.SPREADSHEET, hospital.name)
    found = [o for o in patient.case.outcomes.all() if (o.patient_id, o.source, o.origin) == ours]
    return found[-1] if found else None


def _refuse_repeats(matches: list[Match]) -> None:
    """The same line twice counts once. Of two that disagree, neither is taken."""
    by_patient: dict[int, list[Match]] = {}
    for each in matches:
        if each.outcome:
            by_patient.setdefault(_going_on(each.outcome.patient).pk, []).append(each)
    for first, *others in by_patient.values():
        if all(other.values == first.values for other in others):
            for other in others:
                other.earlier = first.outcome
            continue
        lines = ", ".join(str(each.entry.line) for each in (first, *others))
        for each in (first, *others):
            each.outcome = None
            each.problem = _("Lines %(lines)s disagree about one patient.") % {"lines": lines}


def _patient(user: User, hospital: Hospital, case: Case | None, entry: Entry) -> Patient:
    is_outsider = not user.permissions & access.AT_THE_CENTRE
    patients = Victims(case).listed if case else []
    number = re.fullmatch(r"\D*([0-9]{1,3})([.,]0+)?", entry.patient)
    if number and any(patient.number == int(number[1]) for patient in patients):
        patients = [patient for patient in patients if patient.number == int(number[1])]
    elif number and patients and not is_outsider:
        raise ValidationError(_("This case has no patient %(number)s.") % {"number": number[1]})
    elif number:
        patients = []

    brought = [patient for patient in patients if _arrival(patient, hospital)]
    if is_outsider and not brought:
        message = _("No such patient was brought to your hospital. Check it, or tell the centre.")
        raise ValidationError(message)
    if not patients:
        raise ValidationError(_("No case has this reference."))
    return _identified(brought if is_outsider else patients, brought, entry)


def _going_on(patient: Patient) -> Patient:
    return going_on(patient) if patient.case.outcome == Case.Outcome.DUPLICATE else patient


def _arrival(patient: Patient, hospital: Hospital) -> arrivals.Arrival | None:
    patient = _going_on(patient)
    found = arrivals.arrivals_of(patient.case, [hospital])
    return next((each for each in found if each.patient == patient), None)


def _identified(patients: list[Patient], brought: list[Patient], entry: Entry) -> Patient:
    """A reference with one wrong digit may be another patient's, so names and dates must agree."""
    case = patients[0].case
    try:
        born = birth_dates.read(entry.birth_date, case.opened_on) if entry.birth_date else None
    except ValueError:
        message = _("“%(text)s” is not a date of birth.") % {"text": entry.birth_date}
        raise ValidationError(message) from None

    # A column headed "Patient" may hold names.
    name = entry.family_name or ("" if re.search("[0-9]", entry.patient) else entry.patient)

    def unlike(patient: Patient) -> list[str]:
        # The column may hold the given name too.
        is_within = f" {plain(patient.family_name)} " in f" {plain(name)} "
        written = Identity("", "" if is_within else name, born)
        return differences(written, Identity.of(patient))

    possible = [patient for patient in patients if not unlike(patient)]
    if not possible:
        message = _("This is not the case’s patient. These differ: %(details)s.")
        raise ValidationError(message % {"details": ", ".join(unlike(patients[0]))})
    if len(possible) > 1:
        possible = [patient for patient in possible if patient in brought] or possible
    if len(possible) > 1:
        raise ValidationError(
            _("This case has several patients. Give the patient’s number, name or date of birth.")
        )
    return possible[0]


def _values(book: Rulebook, entry: Entry) -> dict[str, str]:
    diagnosis = entry.diagnosis or entry.code
    if entry.code not in diagnosis:
        diagnosis = f"{diagnosis} ({entry.code})"
    return {
        "needed_level": _level(book, entry.needed_level),
        "diagnosis": diagnosis,
        "fate": _choice("fate", entry.fate, Outcome.Fate.choices),
        "arrest": _choice("arrest", entry.arrest, Outcome.Arrest.choices),
    }


def _level(book: Rulebook, written: str) -> str:
    if not plain(written):
        raise ValidationError(_("The level needed is blank."))
    found = set(_levels(book, plain(written)))
    if len(found) != 1:
        message = _("“%(text)s” is not one of the levels: %(levels)s.")
        raise ValidationError(message % {"text": written, "levels": ", ".join(book.levels)})
    return found.pop()


def _levels(book: Rulebook, text: str) -> Iterator[str]:
    number = _NUMBERED.fullmatch(text)
    for key, level in book.levels.items():
        labels = [plain(label) for label in level.label.values()]
        names = [plain(key), *labels, *(f"{plain(key)} {label}" for label in labels)]
        if text in names or (number and number[1] == re.sub(r"\D", "", key)):
            yield key


def _choice(field: str, written: str, choices: list[tuple[str, Any]]) -> str:
    if not plain(written) or fits(lists()["not_known"], written):
        return ""
    exact = (key for key, label in choices if plain(written) in (plain(key), plain(str(label))))
    is_denied = fits(lists()["negations"], written)
    worded = [
        key
        for key, pattern in lists()[field].items()
        if fits(pattern, written) and (not is_denied or key in ("", Outcome.Fate.LEFT))
    ]
    # A death in intensive care is a death, but "before reaching hospital" may be either arrest.
    if set(worded) >= set(Outcome.Arrest.values):
        worded = []
    if (key := next(exact, None) or next(iter(worded), None)) is None:
        message = _("“%(text)s” is not understood. Write one of: %(choices)s.")
        labels = ", ".join(str(label) for _key, label in choices)
        raise ValidationError(message % {"text": written, "choices": labels})
    return str(key)
