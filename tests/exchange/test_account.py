from dispatch.account import account_of

from .messages import new_case


def test_the_account_says_which_partner_passed_the_case_on(fr):
    case = fr.take(new_case("P3"), fr.partner().api)
    call, triage, *_rest = account_of(case, fr.dispatcher).parts
    assert "Another service, SAMU 99, passed this case to the centre at" in call.text
    assert "SAMU 99 decided on level P3 (Not urgent)." in triage.text
