from dispatch.actions import people
from reporting.paperwork.views import STATE_SECONDS


def test_an_open_form_is_judged_again_after_a_change_or_a_while(
    clock, client, taker, case, django_assert_max_num_queries
):
    client.force_login(taker)
    path = f"{case.get_absolute_url()}patients/1/forms/bilan/state/"
    first = {"version": client.get(path)["X-Version"]}
    with django_assert_max_num_queries(10):
        assert client.get(path, first).status_code == 204
    people.update_patient(taker, case, 1, {"family_name": "Roquel"})
    changed = client.get(path, first)
    assert "Roquel" in changed.text
    clock.shift(STATE_SECONDS)
    assert client.get(path, {"version": changed["X-Version"]}).status_code == 200
