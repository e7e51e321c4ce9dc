"""What the audit, the reviews and the figures make of a partner's case."""

from io import BytesIO
from zipfile import ZipFile

from audit.models import Access
from reporting.exchange.models import Message
from reporting.figures import upkeep
from reporting.figures.models import CaseFigures
from reporting.oversight.case_file import issuing
from reporting.reviews.models import QueueEntry
from tests import factories

from .messages import new_case, person


def test_downloading_a_received_message_is_logged(fr, client):
    case = fr.take(new_case(), fr.partner().api)
    received = Message.objects.earliest("pk")
    client.force_login(fr.dispatcher)
    assert client.get(f"/exchange/messages/{received.pk}/").status_code == 200
    assert Access.objects.get(kind=Access.Kind.DOWNLOAD).subjects == [case.audit_subject]


def test_a_patients_file_holds_no_message_that_tells_of_another(fr):
    two = [person(1, "Odile", "P60Y"), person(2, "Gaspard", "P62Y")]
    case = fr.take(new_case(patient=two), fr.partner().api)
    case_file = issuing.issue(factories.user(fr.centre, "supervisor"), case, "Odile", 1)
    record = ZipFile(BytesIO(case_file.file.content)).read("record.json").decode()
    assert "Odile" in record
    assert "Gaspard" not in record


def test_a_partners_priority_is_not_the_centres_work(fr):
    case = fr.take(new_case("P3"), fr.partner().api)
    upkeep.catch_up()
    figures = CaseFigures.objects.get(case=case)
    assert (figures.level, figures.call_taker_id, figures.to_decision) == ("P3", None, None)
    assert not QueueEntry.objects.exists()
