from audit import trail
from dispatch.actions import cases, people, records, triage
from dispatch.timeline import Line, runs
from reporting.paperwork.actions import forms


def steps(case):
    return runs.steps(case, trail.events(case.audit_subject))[1:]


def test_a_run_gives_its_result_and_its_corrections(case, taker, api, url):
    for name in ("Du", "Dupont", "Durand"):
        people.update_patient(taker, case, 1, {"family_name": name})
    for pain in (5, 8, 7):
        triage.record_answers(taker, case, {"facts": {"pain": pain}})
    (step,) = steps(case)
    assert len(step.entries) == 6
    assert step.results[0].lines == [Line("Family name", "Durand", "Dupont")]
    assert Line("Pain", "7 /10", "5 /10 → 8 /10") in step.results[1].lines
    assert len(api.get(f"{url}timeline/").data["results"]) == 7


def test_rows_denied_one_by_one_make_one_line_but_for_a_corrected_one(case, taker):
    keys = [node.key for node in case.book.trees["011"] if not node.row.heading and not node.when]
    for key in keys[:5]:
        triage.record_answers(taker, case, {"rows": {key: False}})
    triage.record_answers(taker, case, {"rows": {keys[0]: True}})
    lines = steps(case)[0].results[0].lines
    assert (lines[0].old, lines[0].new) == ("No", "Yes")
    assert [len(line.items) for line in lines if line.label == "Answered no"] == [4]


def test_a_run_ends_at_a_decision_a_pause_or_a_colleagues_correction(clock, case, taker, staff):
    def answer(user, pain):
        triage.record_answers(user, case, {"facts": {"pain": pain}})

    answer(taker, 1)
    triage.decide(taker, case, "1")
    answer(taker, 2)
    clock.shift(600)
    answer(taker, 3)
    answer(staff("doctor"), 4)
    answer(taker, 5)
    assert [len(step.entries) for step in steps(case)] == [1] * 6


def test_people_who_type_at_once_each_have_a_run(case, taker, staff):
    for text in ("Lat", "Latex"):
        records.update_record(staff("doctor"), case, 1, {"allergies": text})
        cases.update_case(taker, case, {"complaint": text})
    doctors, takers = steps(case)
    assert doctors.results[0].lines == [Line("Allergies", "Latex")]
    assert takers.results[0].lines == [Line("What is happening", "Latex")]


def test_a_form_names_every_field_of_the_run(case, taker):
    for values in ({"family_name": "Roux"}, {"given_name": "Léa"}, {"family_name": "Leroux"}):
        forms.fill(taker, case.patients.get(), "bilan", values)
    fields = steps(case)[0].results[0].lines[1].new
    assert (fields.count("Family name"), fields.count("Given name")) == (1, 1)
