"""What the caller said of each patient, what the protocol proposed, and who decided what."""

from collections import Counter
from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from dispatch import communes
from dispatch.models import Decision, Patient
from dispatch.repeats import carried_by
from dispatch.story import Story, stories
from protocols import wording
from protocols.engine.answers import Answers
from protocols.engine.rulebook import AGE, Rulebook

from .reading import BREAK, Detail, Reading, because

MOST_PATIENTS = 3
MOST_DECISIONS = 4
MOST_ANSWERS = 6
MOST_ROWS = 2


def parts(reading: Reading) -> Iterator[tuple[str, list[str]]]:
    """One for each of the most urgent patients, and one for the rest."""
    explained: set[str] = set()
    if len(reading.patients) == 1:
        told, rest = reading.patients, []
    else:
        urgent_first = [story.patient for story in stories(reading.case)]
        is_crowd = len(urgent_first) > MOST_PATIENTS
        told = [p for p in urgent_first if p.level or p.protocols or not is_crowd]
        told = told[: MOST_PATIENTS - is_crowd]
        rest = [patient for patient in urgent_first if patient not in told]
    for patient in told:
        title = _("What was said and decided")
        if len(reading.patients) > 1:
            title += f" · {patient.name or patient}"
        yield title, list(_patient(reading, patient, explained))
    yield _("The patients as a whole"), list(_others(reading, rest))


def _level(book: Rulebook, key: str) -> str:
    values = {"key": key, "label": wording.text(book.levels[key].label)}
    return _("level %(key)s (%(label)s)") % values


def _row(book: Rulebook, key: str) -> str:
    path = [book.flags[key].row] if key in book.flags else book.nodes[key].path
    first, *rest = (wording.text(step.label) for step in path)
    return _("“%(text)s”") % {"text": ", ".join([first, *map(_lower, rest)])}


def _listed(reading: Reading, items: Iterable[str], most: int) -> str:
    distinct = list(dict.fromkeys(items))
    if len(distinct) > most:
        reading.is_abridged = True
    return _("; ").join(distinct[:most])


def _patient(reading: Reading, patient: Patient, explained: set[str]) -> Iterator[str]:
    book = reading.case.book
    if patient.name:
        who = ", ".join(filter(None, (patient.name, patient.age)))
        yield _("The patient was %(who)s.") % {"who": who}
    elif patient.age:
        yield _("The patient’s age was given as %(age)s.") % {"age": patient.age}
    if patient.detached:
        yield _("This patient was later taken off the case.")
        yield from because(reading.words(patient.withdrawn_reason))
    if titles := [wording.text(book.protocols[number].title) for number in patient.protocols]:
        text = _("The questions followed the protocol for: %(titles)s.")
        yield text % {"titles": _listed(reading, titles, MOST_ANSWERS)}

    said: set[str] = set()
    decisions = list(patient.decisions.select_related("decided_by"))
    most = MOST_DECISIONS if len(reading.patients) == 1 else MOST_DECISIONS // 2
    for decision in reading.some(decisions, most):
        is_theirs = not reading.is_mixed(decision.decided_at)
        if is_theirs:
            yield from _answers(reading, decision.made_on, said)
            if decision == decisions[0]:
                yield BREAK
            yield from _proposal(reading, decision, said)
        yield " ".join(_decision(reading, decision, is_theirs))
        for key in (decision.level, decision.proposed_level if is_theirs else None):
            if key and key not in explained and book.levels[key].description:
                explained.add(key)
                meaning = wording.text(book.levels[key].description).rstrip(".")
                yield _("Level %(key)s means: “%(meaning)s”.") % {"key": key, "meaning": meaning}
        yield BREAK
    if len(decisions) > most:
        yield _("There were %(count)s decisions in all.") % {"count": len(decisions)}
    yield from _answers(reading, patient.answers, said, is_late=bool(decisions))
    yield from _undecided(reading, patient, bool(decisions))
    starts = [s for s in patient.card_starts.all() if not reading.is_mixed(s.started_at)]
    first_starts = {start.card: start for start in reversed(starts)}
    for start in reading.some(sorted(first_starts.values(), key=lambda s: s.pk), MOST_ROWS):
        text = _("From %(time)s, the caller was guided through first aid: “%(card)s”.")
        card = wording.text(book.cards[start.card].title)
        yield text % {"time": reading.time(start.started_at), "card": card}


def _answers(
    reading: Reading, answers: Answers, said: set[str], is_late: bool = False
) -> Iterator[str]:
    """Those that are not in `said` yet, the worrying ones first."""
    case, book = reading.case, reading.case.book
    unspoken = {AGE, *communes.fact_keys(case)}
    facts = {
        key: reading.words(str(value)) if book.facts[key].type == "text" else value
        for key, value in answers.facts.items()
    }
    then = Patient(case=case, protocols=list(answers.protocols), facts=facts)
    story = Story(then, case)
    skipped = {wording.text(book.facts[key].label) for key in unspoken & facts.keys()}
    given = [a for a in (*story.signs, *story.answers) if a.label not in skipped]
    lines = [_row(book, key) for key, holds in answers.rows.items() if holds]
    for answer in sorted(given, key=lambda answer: not answer.worrying):
        lines.append(f"{_lower(answer.label)} ({_lower(answer.value)})")
    if news := [line for line in lines if line not in said]:
        if said or is_late:
            text = _("Later answers were: %(answers)s.")
        else:
            text = _("The caller’s answers were: %(answers)s.")
        sentence = text % {"answers": _listed(reading, news, MOST_ANSWERS)}
        yield Detail(sentence) if said else sentence
    unknown = [key for key in answers.unknown if key not in said]
    if labels := [_question(book, key) for key in unknown]:
        text = _("The caller could not answer about: %(questions)s.")
        yield text % {"questions": _listed(reading, labels, MOST_ROWS + 1)}
    said.update(lines, unknown)


def _question(book: Rulebook, key: str) -> str:
    return _lower(wording.text(book.facts[key].label)) if key in book.facts else _row(book, key)


def _lower(label: str) -> str:
    """An abbreviation keeps its capitals."""
    first = label.partition(" ")[0]
    return label[:1].lower() + label[1:] if first[1:].islower() else label


def _proposal(reading: Reading, decision: Decision, said: set[str]) -> Iterator[str]:
    book, level = reading.case.book, decision.proposed_level
    if not level:
        if not decision.previous_level:
            yield _("The protocol had not proposed a level yet.")
            yield from _unasked(book, decision)
        return
    stored = decision.proposal
    flags = [key for key in stored.get("red_flags", ()) if book.flags[key].row.level == level]
    rows = [
        k for k in stored["matched"] if k not in book.flags and book.nodes[k].row.level == level
    ]
    if decision.doubts and not flags:
        text = _("The protocol proposed %(level)s, as this could not be ruled out: %(rows)s.")
        grounds = decision.doubts
    elif flags and not rows:
        text = _("The protocol proposed %(level)s, because of a danger sign: %(rows)s.")
        grounds = flags
    elif rows:
        text, grounds = _("The protocol proposed %(level)s, because of: %(rows)s."), rows + flags
    else:
        text, grounds = _("The protocol proposed %(level)s."), []
    listed = _listed(reading, (_row(book, key) for key in grounds), MOST_ROWS)
    sentence = text % {"level": _level(book, level), "rows": listed}
    if sentence in said:
        return
    said.add(sentence)
    yield sentence
    yield from _unasked(book, decision)


def _unasked(book: Rulebook, decision: Decision) -> Iterator[str]:
    rank = book.rank(decision.level)
    if unasked := [key for key in decision.unanswered if book.nodes[key].rank < rank]:
        text = ngettext(
            "%(count)s sign that would have been more urgent had no answer recorded: %(row)s.",
            "%(count)s signs that would have been more urgent had no answer recorded,"
            " such as %(row)s.",
            len(unasked),
        )
        yield Detail(text % {"count": len(unasked), "row": _row(book, unasked[0])})


def _decision(reading: Reading, decision: Decision, with_grounds: bool) -> Iterator[str]:
    book = reading.case.book
    rank = book.rank(decision.level)
    merge = carried_by(reading.case, decision)
    if merge and (made := merge.source.decisions.filter(level=decision.level).last()):
        yield _("On the other call, at %(time)s, %(name)s decided on %(level)s.") % {
            "time": reading.time(made.decided_at),
            "name": made.decided_by.full_name,
            "level": _level(book, decision.level),
        }
        return
    if not decision.previous_level:
        text = _("At %(time)s, %(delay)s after the call, %(name)s decided on %(level)s.")
    elif rank < book.rank(decision.previous_level):
        text = _("At %(time)s, %(name)s raised the urgency from level %(old)s to %(level)s.")
    elif rank > book.rank(decision.previous_level):
        text = _("At %(time)s, %(name)s lowered the urgency from level %(old)s to %(level)s.")
    else:
        text = _("At %(time)s, %(name)s confirmed %(level)s.")
    yield text % {
        "time": reading.time(decision.decided_at),
        "delay": reading.delay(decision.decided_at),
        "old": decision.previous_level,
        "name": decision.decided_by.full_name,
        "level": _level(book, decision.level),
    }
    if not with_grounds:
        return
    if decision.proposed_level and rank > book.rank(decision.proposed_level):
        yield _("That is less urgent than the protocol proposed.")
    elif decision.proposed_level and rank < book.rank(decision.proposed_level):
        yield _("That is more urgent than the protocol proposed.")
    yield from because(reading.words(decision.reason))


def _undecided(reading: Reading, patient: Patient, was_decided: bool) -> Iterator[str]:
    book, proposed = reading.case.book, patient.proposed_level
    if not was_decided:
        if proposed:
            yield _("The protocol proposed %(level)s.") % {"level": _level(book, proposed)}
        yield _("No decision on the level of urgency is recorded.")
    elif patient.outgrown_at and proposed:
        text = _("From %(time)s the answers called for %(level)s, but no new decision is recorded.")
        yield text % {"time": reading.time(patient.outgrown_at), "level": _level(book, proposed)}


def _others(reading: Reading, rest: list[Patient]) -> Iterator[str]:
    book = reading.case.book
    if rest:
        reading.is_abridged = True
        counts = Counter(_standing(book, patient) for patient in reading.patients)
        listed = _("; ").join(f"{count} × {name}" for name, count in counts.most_common())
        text = _("The case had %(count)s patients: %(list)s.")
        yield text % {"count": len(reading.patients), "list": listed}
    if not reading.patient and (count := reading.case.patients.filter(detached=True).count()):
        text = ngettext(
            "%(count)s other patient was entered, then taken off the case.",
            "%(count)s other patients were entered, then taken off the case.",
            count,
        )
        yield text % {"count": count}


def _standing(book: Rulebook, patient: Patient) -> str:
    if patient.category in book.categories:
        return wording.text(book.categories[patient.category].label)
    return _level(book, patient.level) if patient.level else _("no level decided")
