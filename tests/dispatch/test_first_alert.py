from dispatch.actions import alerts, cases, triage
from dispatch.room.notices import waiting_in


def test_the_supervisor_is_shown_the_most_urgent_of_the_late_cases(clock, case, taker):
    urgent = cases.open_case(taker, {}, {})
    for late, level in ((case, "5"), (urgent, "1")):
        triage.decide(taker, late, level, "As the caller describes it")
        clock.shift(3600)
        alerts.check_deadlines(late)
    assert case.alerts.exists()
    assert waiting_in(case.centre_id).first_alert.case == urgent
