"""Practice calls for tests, taken through the ordinary actions."""

from protocols.engine.interview import next_step
from reporting.practice.actions import attempts


def interview(attempt, protocols=None, **mistakes):
    """Enter the caller's answer to each step, or else the mistake that has the question's key."""
    user = attempt.trainee
    attempts.record_answers(user, attempt, {"protocols": protocols or [*attempt.script.protocols]})
    while step := next_step(attempt.book, attempt.answers):
        given = attempt.truth.given([question.gap.key for question in step.questions])
        for kind in ("facts", "rows"):
            given[kind] |= {key: mistakes[key] for key in given[kind] if key in mistakes}
        attempts.record_answers(user, attempt, given)


def finish(attempt, level, reason="Because", address="Rue Haute 1"):
    attempts.record_details(attempt.trainee, attempt, "case", {"address": address})
    attempts.decide(attempt.trainee, attempt, level, reason)
    attempts.end(attempt.trainee, attempt)
    return attempt
