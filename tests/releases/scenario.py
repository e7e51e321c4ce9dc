"""Fill a release's database. The release runs this file, so each import is of its own code.

The demo's shift has the paperwork. All the people, there and here, are invented.
"""

from django.apps import apps
from django.core.management import call_command

from accounts.models import User
from dispatch.models import Case
from protocols.engine import files
from vigie.demo import seed

from .program import Program


def play(folder):
    """Returns the token of each centre's supervisor, by the centre's rulebook."""
    tokens = {a["rulebook"]: a["token"] for a in seed.seed([]) if a["role"] == "supervisor"}
    for rulebook, token in tokens.items():
        _decide_under_each_protocol(Program(token), files.shipped(rulebook))
    if apps.is_installed("reporting.exchange"):
        _exchange_messages(Program(tokens["fr"]))
    if apps.is_installed("reporting.oversight"):
        _issue_case_file(folder / "case-file.zip")
    return tokens


def _decide_under_each_protocol(api, book):
    """One case, with a patient for each protocol that has a row to tick."""
    case = f"cases/{api.post('cases/', {'complaint': 'Exercice'})['reference']}/"
    for protocol in book.protocols:
        patient = api.post(case + "patients/", {})["number"]
        api.post(case + "answers/", {"patient": patient, "protocols": [protocol]})
        rows = [key for key, n in book.nodes.items() if n.protocol == protocol and n.row.level]
        # From the middle, so that more urgent rows stay open.
        for key in rows[len(rows) // 2 :]:
            ticked = api.try_post(case + "answers/", {"patient": patient, "rows": {key: True}})
            if level := ticked.status_code == 200 and ticked.json()["level"]:
                api.post(case + "decisions/", {"patient": patient, "level": level})
                break


def _exchange_messages(api):
    """A partner on loopback sends a case, and acknowledges one that has signed bilans."""
    from reporting.exchange.actions.partners import issue_token, save_partner
    from reporting.exchange.tasks import deliver
    from tests.exchange import messages
    from tests.exchange.conftest import Endpoint

    administrator = User.objects.get(username="fr.administrator")
    with Endpoint().start() as endpoint:
        values = {"name": "SAMU 99", "hub_id": messages.THEM, "own_id": messages.US}
        partner = save_partner(administrator, values | {"endpoint": endpoint.url}, "throwaway")
        theirs = Program(issue_token(administrator, partner))
        for minute, body in enumerate(messages.own_scenario()):
            theirs.post("exchange/hub-sante/", messages.wrap(body, minute=minute))
        api.post(
            f"cases/{_case_with_a_bilan().reference}/hub-sante/share/", {"partner": partner.pk}
        )
        for _ in range(5):
            deliver()
        endpoint.shutdown()


def _issue_case_file(path):
    from reporting.oversight.case_file import issuing

    supervisor = User.objects.get(username="fr.supervisor")
    issued = issuing.issue(supervisor, _case_with_a_bilan(), "Tribunal de Brévanne")
    call_command("seal_audit")
    path.write_bytes(issuing.archive(supervisor, issued))


def _case_with_a_bilan():
    return Case.objects.filter(forms__kind="bilan").earliest("pk")
