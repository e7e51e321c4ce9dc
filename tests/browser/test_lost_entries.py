"""What open pages do after a real failover, which loses the last entries of their cases."""

from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from tests.cluster.test_one_machine_lost import Site

from .test_a_lost_case import type_and_save

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("lost entries")]


@pytest.fixture
def site(tmp_path):
    with ExitStack() as stack:
        yield Site(stack, tmp_path)


@pytest.fixture
def demo(site):
    return site.demo


def test_each_page_keeps_what_was_lost_in_sight(site, demo, sign_in, new_call):
    console, untouched = new_call(), new_call()
    case, crash = demo.new_case(), demo.new_case()
    record, victims = sign_in("doctor"), sign_in("supervisor")
    record.goto(f"/{case}record/1/")
    victims.goto(f"/{crash}victims/")
    type_and_save(record, "Allergies", "None known")
    type_and_save(record, "Usual treatments", "Aspirin")
    standby = site.make_standby()

    console.type("Rue du Gué-Perdu 4")
    console.step.get_by_role("button", name="Drowsy").click()
    expect(console.proposal).to_have_text("3")
    console.saved()
    type_and_save(record, "Allergies", "Penicillin")
    type_and_save(record, "Usual treatments", "")
    demo.request(case + "patients/1/record/", {"add_diagnosis": "N23"}, "doctor", "PATCH")
    expect(record.locator(".diagnoses .chip")).to_contain_text("N23")
    demo.request(crash + "patients/", {"family_name": "Tardif"})
    expect(victims.get_by_label("Family name · Patient 2")).to_have_value("Tardif")
    site.fail_over_to(standby)

    expect(console.page.locator("#lost li")).to_contain_text(["Rue du Gué-Perdu 4", "Drowsy"])
    expect(victims.locator("#lost li")).to_contain_text(["Tardif"])
    expect(record.locator("#lost")).to_contain_text("N23")
    untouched.type("Rue Intacte 1")
    untouched.saved()
    expect(untouched.page.locator("#lost")).to_be_hidden()

    warnings = record.locator(".saved-field .problem", has_text="since the server failure")
    expect(warnings).to_have_count(2)
    record.reload()
    expect(warnings).to_have_count(2)
    expect(record.get_by_label("Allergies")).to_have_value("Penicillin")
    warnings.filter(has_text="“None known”").get_by_role("button", name="Save it again").click()
    warnings.get_by_role("button", name="Drop my change").click()
    expect(record.locator("#autosave")).to_have_text("All saved")
    stored = demo.get(case + "patients/1/record/", "doctor")
    assert (stored["allergies"], stored["treatments"]) == ("Penicillin", "Aspirin")
