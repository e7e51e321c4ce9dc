"""The dispatcher, the doctor and the duty GP at work, each in a browser of their own."""

import re
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from playwright.sync_api import expect

from .conftest import serious_findings
from .network import cut
from .test_the_room import row

PHONE = {"width": 390, "height": 844}


def on_the_desk(page, case):
    page.goto(f"/board/?case={case.split('/')[1]}")
    return page.locator("#desk")


def test_a_palliative_note_is_met_on_a_later_call(sign_in, new_call, demo):
    place = {"address": "Rue du Dernier-Repos 7", "municipality": "Valmeuse"}
    first = demo.new_case(**place, complaint="Pain in the night", call={"phone": "0470 00 00 61"})
    doctor = sign_in("doctor")
    desk = on_the_desk(doctor, first)
    desk.get_by_text("Write a standing note").click()
    desk.get_by_label("What the next call must know").fill("Palliative plan: no resuscitation")
    desk.get_by_label("Dernier-Repos 7").check()
    desk.get_by_role("button", name="Keep this note").click()
    expect(desk.locator(".standing")).to_contain_text("Salima Ordane")
    demo.request(first + "close/", {"outcome": "advice"})

    console = new_call()
    console.type("7, rue du dernier repos")
    console.input("call.phone").fill("+32470000061")
    console.press("Tab")
    known = console.page.locator(".known")
    expect(known.get_by_text("no resuscitation")).to_be_in_viewport()
    expect(known).to_contain_text("Pain in the night")
    assert serious_findings(console.page) == []
    # The note lowers nothing: an arrest is still level 1 until a person decides otherwise.
    console.press("F4")
    expect(console.proposal).to_have_text("1")
    expect(known.get_by_text("no resuscitation")).to_be_in_viewport()

    doctor.goto("/standing-notes/?q=repos")
    assert serious_findings(doctor) == []
    doctor.get_by_text("Review or end it").click()
    doctor.get_by_label("Reason").fill("The patient has died")
    doctor.get_by_role("button", name="End this note").click()
    expect(doctor.get_by_text("No longer in force")).to_be_visible()
    expect(known.get_by_text("no resuscitation")).to_have_count(0)


def test_a_1733_call_goes_through_to_the_gps_outcome(sign_in, console, demo):
    gp, board = sign_in("duty_doctor", has_touch=True), sign_in("dispatcher")
    gp.set_viewport_size(PHONE)
    console.input("case.address").fill("Rue de l’Otite 3")
    console.input("case.municipality").fill("Valmeuse")
    console.input("case.complaint").fill("Earache since yesterday")
    console.input("call.phone").fill("0470 00 00 62")
    console.field("call.line").locator("select").select_option("1733")
    console.saved()
    demo.request(console.api + "decisions/", {"level": "7"})

    console.press("Alt+s")
    console.page.get_by_role("button", name="Home visit").click()
    expect(row(board, console.api)).to_contain_text("Not accepted yet")
    assert console.stored("engagements/")["results"] == []

    card = gp.locator(".referral", has_text="Earache since yesterday")
    expect(card).to_contain_text("0470 00 00 62")
    assert serious_findings(gp) == []
    assert gp.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    planned = f"{datetime.now(ZoneInfo('Europe/Brussels')) + timedelta(hours=1):%H:%M}"
    card.get_by_label("Planned for").fill(planned)
    card.get_by_role("button", name="Accept", exact=True).click()
    expect(row(board, console.api)).to_contain_text(re.compile(f"Home visit .*{planned}"))
    card.get_by_label("Outcome").select_option("treated")
    card.get_by_label("Findings and treatment").fill("Otitis, paracetamol")
    gp.reload()
    card.locator("summary").first.wait_for()
    expect(card.get_by_label("Findings and treatment")).to_have_value("Otitis, paracetamol")
    card.get_by_role("button", name="Record the outcome").click()
    expect(card).to_have_count(0)

    row(board, console.api).click()
    expect(board.locator("#desk")).to_contain_text("Otitis, paracetamol")
    board.get_by_role("button", name="Close the case").click()
    expect(row(board, console.api)).to_have_count(0)
    assert console.stored()["outcome"] == "referred_to_gp"


def test_a_doctor_regulates_from_the_queue_to_the_bilan(sign_in, demo):
    def call(**values):
        case = demo.new_case("fr.call_taker", municipality="Brévanne", **values)
        who = {"family_name": "Régulard", "given_name": "Aimé", "birth_date": "1951-06-02"}
        demo.request(case + "patients/1/", who, "fr.call_taker", "PATCH")
        return case

    earlier = call(complaint="Dizzy last month")
    demo.request(earlier + "patients/1/record/", {"allergies": "Penicillin"}, "fr.doctor", "PATCH")
    demo.request(earlier + "close/", {"outcome": "advice"}, "fr.doctor")
    case = call(complaint="Pain in the flank")
    demo.request(case + "answers/", {"facts": {"pain": 7}}, "fr.call_taker")
    demo.request(case + "decisions/", {"level": "P1"}, "fr.call_taker")

    page = sign_in("doctor", book="fr")
    row(page, case).click()
    page.locator("#desk").get_by_role("button", name="Take the case").click()
    page.get_by_role("link", name="Medical record").click()
    expect(page.get_by_label("What is known")).to_contain_text("Dizzy last month")
    expect(page.get_by_label("Medical history")).to_be_focused()
    page.keyboard.type("Kidney stones")
    page.get_by_role("button", name="Still true: copy it").click()
    expect(page.locator("#autosave")).to_have_text("All saved")

    page.context.set_offline(True)
    page.get_by_label("Findings").fill("No fever, cannot keep still")
    expect(page.locator("#autosave")).to_contain_text("NOT saved")
    page.route("**/api/**", lambda route: route.abort())
    page.context.set_offline(False)
    page.goto("/queue/")
    page.locator("#unfinished a").click()
    expect(page.get_by_label("Findings")).to_have_value("No fever, cannot keep still")
    page.unroute("**/api/**")
    expect(page.locator("#autosave")).to_have_text("All saved")

    page.get_by_label("Diagnoses").press_sequentially("colique nephret\nacfa\n")
    expect(page.locator(".diagnoses .chip")).to_contain_text(["N23", "I48"])
    page.locator(".diagnoses .chip", has_text="I48").get_by_role("button").click()
    expect(page.locator(".diagnoses .chip")).to_have_count(1)
    assert serious_findings(page) == []
    page.get_by_label("Advice or prescription").fill("Ketoprofen 100 mg")
    page.locator(".way summary", has_text="Duty GP").click()
    page.get_by_label("Within (hours)").fill("2")
    page.get_by_role("button", name="Home visit").click()
    expect(page.get_by_role("alert").filter(has_text="needs an address")).to_be_visible()
    page.get_by_role("button", name="Consultation at the post").click()
    expect(page.get_by_role("link", name="Back to my queue")).to_be_visible()

    record = demo.get(case + "patients/1/record/", "fr.doctor")
    assert (record["illnesses"], record["advice"]) == ("Kidney stones", "Ketoprofen 100 mg")
    assert demo.get(case + "regulations/", "fr.doctor")["results"][0]["diagnoses"] == ["N23"]
    gp = sign_in("duty_doctor", book="fr")
    expect(gp.locator(".referral", has_text="Régulard").locator(".allergy")).to_have_text(
        "Penicillin"
    )
    page.goto(f"/{case}patients/1/forms/bilan/")
    expect(page.locator('[data-name="allergies"] textarea')).to_have_value("Penicillin")


def test_two_doctors_in_one_field_are_asked_whose_words_stay(sign_in, demo):
    case = demo.new_case()
    page = sign_in("doctor")
    page.goto(f"/{case}record/1/")
    cut(page, "**/api/**")
    page.get_by_label("Allergies").fill("Iodine")
    demo.request(case + "patients/1/record/", {"allergies": "Latex"}, "doctor", "PATCH")
    page.context.unroute("**/api/**")
    expect(page.get_by_role("alert").filter(has_text="“Latex”")).to_be_visible()
    page.get_by_role("button", name="Keep both").click()
    expect(page.locator("#autosave")).to_have_text("All saved")
    assert demo.get(case + "patients/1/record/")["allergies"] == "Latex\nIodine"


def test_a_coach_crash_with_twenty_victims(sign_in, console, demo):
    supervisor = sign_in("supervisor")
    console.input("case.address").fill("Route du Car-Renversé")
    console.input("case.complaint").fill("Car renversé, une vingtaine de blessés")
    console.press("Tab")
    expect(console.page.locator(".known")).to_contain_text("Proposed:")
    console.press("Alt+2")
    expect(row(supervisor, console.api)).to_contain_text("Proposed: ")
    expect(supervisor.locator("#notices")).to_contain_text("Many victims")

    desk = on_the_desk(supervisor, console.api)
    desk.get_by_role("button", name="The plan is started").click()
    expect(desk.locator(".settled")).to_contain_text("Marthe Dewaelen")
    desk.get_by_text("Send any unit").click()
    desk.locator('[data-key="others"]').get_by_role("button", name="Send AMB 31").click()
    expect(desk.locator(".item")).to_contain_text("AMB 31")
    desk.get_by_role("link", name="Table of victims").click()

    page, totals = supervisor, supervisor.locator(".totals")
    for count, category, tag, listed in (
        (3, "T1", 101, 3),
        (7, "T2", 104, 10),
        (10, "T3", 111, 20),
    ):
        page.get_by_label("How many").fill(str(count))
        page.locator('.adding [name="category"]').select_option(category)
        page.get_by_label("First tag").fill(str(tag))
        page.get_by_role("button", name="Add", exact=True).click()
        expect(page.locator(".victim-lines tbody tr")).to_have_count(listed)
    expect(page.get_by_label("Tag number · Patient 20")).to_have_value("120")
    page.get_by_label("Unit · Patient 2", exact=True).select_option(index=1)
    page.get_by_label("Category · Patient 12").select_option("T1")
    for number in (2, 3, 20):
        hospital = page.get_by_label(f"Hospital · Patient {number}", exact=True)
        hospital.select_option(
            hospital.locator("option", has_text="Deux-Rives ·").get_attribute("value")
        )
    expect(totals.locator(".all td")).to_have_text(["4", "7", "9", "0", "0", "20"])
    at_hospital = totals.locator("tr", has_text="Deux-Rives").locator("td")
    expect(at_hospital).to_have_text(["2", "–", "1", "–", "–", "3"])
    page.get_by_label("Tag number · Patient 20").fill("101")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Tag 101 is already that of Patient 1")).to_be_visible()
    assert serious_findings(page) == []
    page.get_by_role("button", name="Drop my change").click()

    page.get_by_role("link", name="Units and callbacks").click()
    expect(desk).to_contain_text("20 victims, 4 T1, 7 T2, 9 T3")
    expect(desk).not_to_contain_text("no decision")
    (engagement,) = console.stored("engagements/")["results"]
    demo.request(f"{console.api}engagements/{engagement['id']}/stand-down/", {"reason": "Over"})


def test_signing_out_offers_to_hand_everything_over(sign_in, demo):
    case = demo.new_case("qc.supervisor", complaint="Left at the end of the shift")
    demo.request(case + "callbacks/", {"minutes": 30, "reason": "Ring back"}, "qc.supervisor")
    page, relief = sign_in("supervisor", book="qc"), sign_in("dispatcher", book="qc")
    page.locator(".who summary").click()
    page.get_by_role("button", name="Sign out").click()
    dialog = page.locator("#shift")
    expect(dialog).to_contain_text("Ring back")
    assert serious_findings(page) == []
    dialog.get_by_label("For", exact=True).select_option("owner:qc.dispatcher")
    with page.expect_navigation():
        dialog.get_by_role("button", name="Hand it all over").click()
    assert "/sign-in/" in page.url

    relief.goto("/queue/")
    expect(relief.locator(".callback", has_text="Ring back")).to_be_visible()
    relief.get_by_role("button", name="Take them all").click()
    expect(relief.get_by_role("button", name="Take them all")).to_have_count(0)
    expect(row(relief, case)).to_be_visible()
