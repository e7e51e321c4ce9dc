from audit.passes import run_steps
from dispatch.actions.cases import open_case, update_case
from dispatch.models import Case


def test_a_step_that_fails_is_undone_and_holds_up_no_other(taker):
    first, second = open_case(taker), open_case(taker)
    fault = ValueError()

    def note(case):
        update_case(taker, case, {"complaint": "seen"})
        if case == first:
            raise fault

    assert run_steps([(first, note), (second, note)]) == [(first, fault)]
    assert list(Case.objects.filter(complaint="seen")) == [second]


def test_a_pass_that_is_out_of_time_still_does_one_step(case):
    done = []
    assert run_steps([(case, done.append)] * 3, seconds=-1) == []
    assert done == [case]
