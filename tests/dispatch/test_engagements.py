from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from audit import trail, verify
from audit.conflicts import Conflict
from dispatch.actions import cases, engagements, fleet, people, triage
from dispatch.models import Hospital, Unit


def path(case, route=""):
    return f"/api/v1/cases/{case.reference}/{route}"


def names(candidates):
    return [candidate["unit"]["name"][:2] for candidate in candidates]


def offers(api, case):
    return {offer["resource"]: offer for offer in api.get(path(case, "offers/")).data["results"]}


def test_a_decision_proposes_the_right_kinds_nearest_first(api, decided):
    found = offers(api, decided("2", latitude=50.02, longitude=4))
    assert list(found) == ["smur", "ambulance"]
    assert names(found["ambulance"]["free"]) == ["A2", "A1"]
    # A degree of latitude is 111.2 km.
    assert [round(c["km"], 1) for c in found["ambulance"]["free"]] == [2.2, 8.9]
    assert (names(found["smur"]["free"]), found["smur"]["distant"]) == (["S1"], True)
    assert not offers(api, decided("2", latitude=50.1, longitude=4))["smur"]["distant"]


def test_with_no_position_the_same_municipality_comes_first(api, decided):
    free = offers(api, decided("5", municipality="SUDVILLE"))["ambulance"]["free"]
    assert (names(free), free[0]["km"]) == (["A2", "A1"], None)


def test_when_none_is_free_the_next_best_and_the_manuals_choices_are_offered(
    api, client, taker, decided, unit
):
    engagements.engage(taker, decided("5"), unit("S1"))
    case = decided("1")
    smur = offers(api, case)["smur"]
    assert smur["free"] == []
    assert (names(smur["next_best"]), names(smur["to_divert"])) == (["P1", "A1", "A2"], ["S1"])
    client.force_login(taker)
    desk = client.get(case.get_absolute_url() + "desk/").text
    for words in ("None is free.", "Stay and play", "Rendezvous", "Scoop and run"):
        assert words in desk

    api.post(path(case, "engagements/"), {"unit": unit("P1"), "instead_of": "smur"})
    assert list(offers(api, case)) == ["ambulance"]


@pytest.mark.parametrize(("tactic", "awaited"), [("rendezvous", True), ("scoop_and_run", False)])
def test_only_scoop_and_run_does_without_the_smur(api, decided, tactic, awaited):
    case = decided("2")
    body = {"resource": "smur", "tactic": tactic}
    assert api.post(path(case, "arrangements/"), body).status_code == 201
    assert ("smur" in offers(api, case)) == awaited


def test_doing_without_takes_a_reason_and_does_not_outlast_a_new_decision(api, taker, decided):
    case = decided("3")
    assert "reason" in api.post(path(case, "arrangements/"), {"resource": "pit"}).data
    engagements.arrange(taker, case, "pit", reason="The family drives him")
    assert offers(api, case) == {}
    triage.decide(taker, case, "3")
    assert list(offers(api, case)) == ["pit"]


def test_a_crew_times_its_statuses_and_is_then_free(clock, api, api_as, case, unit):
    crew = api_as("crew")
    assert crew.get(path(case)).status_code == 404
    engagement = api.post(path(case, "engagements/"), {"unit": unit("A1")}).data
    assert [u["available"] for u in crew.get("/api/v1/units/").data["results"]] == [False]
    for status in ("en_route", "on_scene", "transporting", "at_hospital", "available"):
        clock.shift(300)
        answer = crew.post(
            path(case, f"engagements/{engagement['id']}/status/"), {"status": status}
        )
    times = ("engaged", "en_route", "on_scene", "transporting", "at_hospital", "ended")
    assert [answer.data[f"{name}_at"][11:16] for name in times] == [
        *("12:00", "12:05", "12:10", "12:15", "12:20", "12:25")
    ]
    assert crew.get("/api/v1/units/").data["results"][0]["available"]
    assert crew.get(path(case)).status_code == 200
    assert list(verify.faults()) == []


def test_a_status_that_waited_keeps_its_time_within_what_is_possible(clock, taker, case, unit):
    engagement = engagements.engage(taker, case, unit("A1"))
    start = engagement.engaged_at
    clock.shift(600)
    late = start + timedelta(minutes=2)
    assert engagements.set_status(taker, engagement, "en_route", late).since == late
    assert engagements.set_status(taker, engagement, "on_scene", start).since == late
    ahead = engagements.set_status(taker, engagement, "transporting", start + timedelta(days=1))
    assert ahead.since <= timezone.now()


def test_going_back_takes_a_reason_and_nobody_is_free_before_arriving(taker, case, unit):
    engagement = engagements.engage(taker, case, unit("A1"))
    with pytest.raises(Conflict, match="has not arrived"):
        engagements.set_status(taker, engagement, "available")
    engagements.set_status(taker, engagement, "on_scene")
    with pytest.raises(Conflict, match="Give a reason"):
        engagements.set_status(taker, engagement, "en_route")
    mended = engagements.set_status(taker, engagement, "en_route", reason="A slip")
    assert (mended.status, mended.on_scene_at) == ("en_route", None)


def test_a_crew_acts_for_its_own_unit_alone(staff, taker, case, unit):
    engagements.engage(taker, case, unit("A1"))
    other = engagements.engage(taker, case, unit("A2"))
    with pytest.raises(PermissionDenied):
        engagements.set_status(staff("crew"), other, "en_route")


def test_the_database_itself_keeps_a_unit_to_one_case(taker, case, unit):
    engagements.engage(taker, case, unit("A1"))
    second = engagements.engage(taker, cases.open_case(taker), unit("A2"))
    with pytest.raises(IntegrityError, match="one_engagement_a_unit"), transaction.atomic():
        connection.cursor().execute(
            "UPDATE dispatch_engagement SET unit_id = %s WHERE id = %s", [unit("A1"), second.pk]
        )


def test_a_unit_out_of_service_or_of_another_centre_is_refused(api, taker, case, unit):
    with pytest.raises(ValidationError, match="Say why"):
        fleet.update_unit(taker, Unit.objects.get(pk=unit("A1")), in_service=False)
    api.patch(f"/api/v1/units/{unit('A1')}/", {"in_service": False, "reason": "Flat tyre"})
    refused = api.post(path(case, "engagements/"), {"unit": unit("A1")})
    assert (refused.status_code, refused.data["code"]) == (409, "unit_out_of_service")
    for wrong in (unit("A1", "BBB"), 2**70, "x"):
        assert "unit" in api.post(path(case, "engagements/"), {"unit": wrong}).data


@pytest.mark.parametrize("level", ["5", None])
def test_diverting_takes_a_reason_and_leaves_the_first_case_uncovered(
    api, taker, case, decided, unit, rows, level
):
    first, second = decided(level) if level else case, decided("1")
    engagements.engage(taker, first, unit("A1"))
    body = {"unit": unit("A1"), "divert_from": first.reference}
    assert "reason" in api.post(path(second, "engagements/"), body).data
    assert not rows()[first].cover.uncovered
    assert api.post(path(second, "engagements/"), body | {"reason": "Nearer"}).status_code == 201
    row = rows()[first]
    assert (row.cover.uncovered, row.cover.missing, row.group) == (True, {"ambulance": 1}, 0)
    stale = api.post(path(decided("1"), "engagements/"), body | {"reason": "Nearer"})
    assert stale.data["code"] == "unit_moved"
    engagements.engage(taker, first, unit("A2"))
    assert (rows()[first].cover.uncovered, rows()[first].cover.missing) == (False, {})


def test_a_diversion_that_fails_leaves_the_unit_where_it_was(taker, case, unit):
    engagement = engagements.engage(taker, case, unit("A1"))
    closed = cases.close_case(taker, cases.open_case(taker), "false_call")
    with pytest.raises(Conflict, match="closed"):
        engagements.divert(taker, closed, unit("A1"), case, "Nearer")
    engagements.set_status(taker, engagement, "transporting")
    with pytest.raises(Conflict, match="patient on board"):
        engagements.divert(taker, cases.open_case(taker), unit("A1"), case, "Nearer")


def test_standing_down_takes_a_reason_and_a_case_with_a_unit_stays_open(taker, decided, unit, rows):
    case = decided("5")
    engagement = engagements.engage(taker, case, unit("A1"))
    with pytest.raises(Conflict, match="unit engaged"):
        cases.close_case(taker, case, "cancelled")
    with pytest.raises(ValidationError, match="Say why"):
        engagements.stand_down(taker, engagement, " ")
    engagements.stand_down(taker, engagement, "Breakdown")
    assert rows()[case].cover.uncovered
    cases.close_case(taker, case, "cancelled")
    assert engagements.send_report(taker, engagement, "Sent from a tunnel").pk


def test_a_reinforcement_is_wanted_until_a_further_unit_is_sent(staff, taker, decided, unit, rows):
    case = decided("5")
    engagement = engagements.engage(taker, case, unit("A1"))
    for resource in ("ambulance", "smur"):
        engagements.send_report(staff("crew"), engagement, resource=resource)
    triage.decide(taker, case, "2")
    assert rows()[case].cover.missing == {"ambulance": 1, "smur": 1}
    for name in ("A2", "S1"):
        engagements.engage(taker, case, unit(name))
    assert rows()[case].cover.missing == {}


def test_a_unit_that_has_left_does_not_answer_a_later_decision(clock, taker, decided, unit, rows):
    case = decided("5")
    engagement = engagements.engage(taker, case, unit("A1"))
    for status in ("on_scene", "available"):
        engagements.set_status(taker, engagement, status)
    clock.shift(3600)
    assert rows()[case].finished
    triage.decide(taker, case, "5")
    assert (rows()[case].cover.missing, rows()[case].overdue) == ({"ambulance": 1}, False)


def test_a_hospital_with_what_the_protocol_asks_for_comes_first(client, be, taker):
    case = cases.open_case(taker, {"latitude": 50, "longitude": 4})
    engagements.engage(taker, case, Unit.objects.filter(centre=taker.centre).first().pk)
    client.force_login(taker)

    def order():
        desk = client.get(case.get_absolute_url() + "desk/").text
        return sorted(("Near AAA", "Far AAA"), key=desk.index)

    assert order() == ["Near AAA", "Far AAA"]
    key = next(k for k, n in be.nodes.items() if "sexual_assault_hospital" in n.row.actions)
    triage.record_answers(taker, case, {"rows": {key: True}})
    triage.decide(taker, case, "1")
    assert order() == ["Far AAA", "Near AAA"]


@pytest.mark.ignore_template_errors
def test_an_administrator_edits_the_fleet_with_history(client, staff, centre, unit):
    client.force_login(staff("administrator"))
    ours, theirs = (Unit.objects.get(pk=unit("A1", code)).station_id for code in ("AAA", "BBB"))
    form = {"name": "V1", "kind": "pit", "station": ours, "is_active": "on"}
    add = "/admin/dispatch/unit/add/"
    assert "valid choice" in client.post(add, form | {"station": theirs}).text
    assert "valid choice" in client.post(add, form | {"crew": staff("crew", "BBB").pk}).text
    assert client.post(add, form | {"crew": staff("crew").pk}).status_code == 302
    assert "already in use" in client.post(add, form | {"name": "v1"}).text
    added = Unit.objects.get(name="V1", centre=centre, crew=[staff("crew").pk])
    client.post(f"/admin/dispatch/unit/{added.pk}/change/", form | {"kind": "smur"})
    assert [version.kind for version in added.history.all()] == ["smur", "pit"]
    hospital = {"name": "H", "capabilities": ["burns"], "latitude": 50}
    assert "or neither" in client.post("/admin/dispatch/hospital/add/", hospital).text
    client.post("/admin/dispatch/hospital/add/", hospital | {"longitude": 4})
    assert "Burns centre" in client.get("/admin/dispatch/hospital/").text
    assert list(verify.faults()) == []


def test_a_unit_that_breaks_down_on_its_way_must_be_stood_down(taker, case, unit):
    engagement = engagements.engage(taker, case, unit("A1"))
    with pytest.raises(ValidationError, match="Stand it down first"):
        fleet.update_unit(taker, engagement.unit, in_service=False, reason="Flat tyre")


def test_a_unit_at_the_hospital_has_done_its_work_and_answers_no_new_call(
    taker, decided, unit, rows
):
    done, again = decided("5"), decided("5")
    for case, name in ((done, "A1"), (again, "A2")):
        engagements.set_status(taker, engagements.engage(taker, case, unit(name)), "at_hospital")
    people.add_call(taker, again, {})
    triage.decide(taker, again, "5")
    assert rows()[again].cover.missing == {"ambulance": 1}
    engagements.divert(taker, again, unit("A1"), done, "Nearest")
    assert (rows()[done].finished, rows()[again].cover.missing) == (True, {})


def test_a_busy_unit_is_refused_and_its_case_named(api, taker, case, decided, unit, rows):
    engagements.engage(taker, case, unit("A1"))
    other = decided("5")
    refused = api.post(path(other, "engagements/"), {"unit": unit("A1")})
    assert (refused.status_code, refused.data["code"]) == (409, "unit_busy")
    assert case.reference in refused.data["detail"]
    assert rows()[other].cover.missing == {"ambulance": 1}


def test_a_unit_that_was_stood_down_is_not_brought_back_by_a_late_entry(staff, taker, case, unit):
    engagement = engagements.engage(taker, case, unit("A1"))
    engagements.stand_down(taker, engagement, "Not needed")
    with pytest.raises(Conflict, match="no longer engaged"):
        engagements.set_status(staff("crew"), engagement, "on_scene")
    with pytest.raises(Conflict, match="no longer engaged"):
        engagements.set_destination(taker, engagement, Hospital.objects.get(name="Near AAA").pk)
    assert case.engagements.get().status == "stood_down"


def test_what_both_the_crew_and_the_room_enter_is_recorded_once(clock, staff, taker, case, unit):
    engagement = engagements.engage(taker, case, unit("A1"))
    for actor in (staff("crew"), taker):
        engagements.set_status(actor, engagement, "transporting")
        engagements.set_destination(actor, engagement, Hospital.objects.get(name="Near AAA").pk)
        clock.shift(300)
    events = trail.events(case.audit_subject).filter(code__in=["unit.status", "unit.destination"])
    assert [event.actor for event in events] == [staff("crew")] * 2
    assert case.engagements.get().transporting_at - engagement.engaged_at < timedelta(minutes=1)


def test_an_empty_report_is_refused(staff, taker, case, unit):
    engagement = engagements.engage(taker, case, unit("A1"))
    with pytest.raises(ValidationError, match="Write the report"):
        engagements.send_report(staff("crew"), engagement, " ")


def test_a_change_of_crew_changes_who_may_act_for_the_unit(api, staff, taker, case, unit):
    old, new = (engagements.engage(taker, case, unit(name)) for name in ("A1", "A2"))
    for name, crew in (("A1", []), ("A2", ["AAA.crew"])):
        assert api.patch(f"/api/v1/units/{unit(name)}/", {"crew": crew}).status_code == 200
    assert engagements.set_status(staff("crew"), new, "en_route").status == "en_route"
    with pytest.raises(PermissionDenied):
        engagements.set_status(staff("crew"), old, "en_route")


@pytest.mark.parametrize("other", ["BBB.crew", "AAA.doctor", "nobody"])
def test_a_crew_is_chosen_among_the_centres_crew_members(api, unit, other):
    refused = api.patch(f"/api/v1/units/{unit('A2')}/", {"crew": ["AAA.crew", other]})
    assert (refused.status_code, list(refused.data)) == (400, ["crew"])
    assert Unit.objects.get(pk=unit("A2")).crew == []
