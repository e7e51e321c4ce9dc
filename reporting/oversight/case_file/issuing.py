"""Issue a case file, and add its proof once the worker has sealed the event that issued it.

That event holds the hash of every file, so the web process needs no private key.
"""

import hashlib
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit import hashing, seals, trail, verify
from audit.conflicts import Conflict
from audit.models import Leaf
from dispatch.actions.locking import checked_reason, locked, numbered
from dispatch.models import Case
from reporting.oversight import stored_files
from reporting.oversight.models import CaseFile, CaseFileContent
from reporting.paperwork.access import may_read

from . import contents
from .checking import EXTRACT_FORMAT, FORMAT, ISSUED, MAX_MB, PROOF
from .extract import Extract


def issue(actor: User, case: Case, recipient: str, patient: int | None = None) -> CaseFile:
    """With a patient's number, it is an extract that names no other patient."""
    _check_allowed(actor, case)
    case = Case.objects.get(pk=case.pk)
    # The case may still be live, so it is locked only once the slow work is done.
    events = list(trail.events(case.audit_subject))
    case_file = CaseFile(
        case=case,
        patient=numbered(case.patients, patient, "patient") if patient else None,
        recipient=checked_reason(recipient, _("Say whom the file is for.")),
        sequence=len(events) + 1,
        issued_at=timezone.now(),
        issued_by=actor,
    )
    for fault in (*verify.faults_of(case.audit_subject), *stored_files.faults(Q(case=case))):
        message = _("No file can be issued, because the record does not verify: %(problem)s.")
        raise Conflict("trail_broken", message % {"problem": fault.problem})
    extract = Extract(case_file, case_file.patient) if case_file.patient else None
    extract = extract if extract and extract.is_needed else None
    if extract and extract.names_another(case_file.recipient):
        message = _(
            "The recipient is printed in the copy, and this names another patient."
            " Write it another way, such as “The family”."
        )
        raise ValidationError({"recipient": message})
    with timezone.override(case.centre.zone):
        files = contents.files(case_file, events, extract)
    if sum(map(len, files.values())) > MAX_MB * 2**20:
        message = _("A case file holds at most %(limit)s MB. Issue one for each patient.")
        raise Conflict("too_large", message % {"limit": MAX_MB})
    content = _zipped(files)
    case_file.sha256 = hashlib.sha256(content).hexdigest()
    data: dict[str, object] = {"patient": patient} if patient else {}
    if extract:
        data["format"] = EXTRACT_FORMAT
    data["files"] = {name: hashlib.sha256(file).hexdigest() for name, file in files.items()}

    with transaction.atomic():
        if locked(case, None).revision != len(events):
            raise Conflict("case_changed", _("The case changed meanwhile. Try again."))
        trail.record(actor, ISSUED, case_file, reason=case_file.recipient, **data)
        left_out = extract.left_out if extract else []
        CaseFileContent.objects.create(case_file=case_file, content=content, left_out=left_out)
    return case_file


def is_sealed(case_file: CaseFile) -> bool:
    leaves = Leaf.objects.filter(subject=case_file.audit_subject, sequence__lte=case_file.sequence)
    return not leaves.filter(seal=None).exists()


def archive(actor: User, case_file: CaseFile) -> bytes:
    _check_allowed(actor, case_file.case)
    if not is_sealed(case_file):
        raise Conflict("not_sealed", _("This file is waiting for its seal."))
    subject, last = case_file.audit_subject, case_file.sequence
    issued, proofs = trail.events(subject).get(sequence=last), seals.proofs(subject)[:last]
    version = issued.data.get("format", FORMAT)
    proof = {
        "format": version,
        "issued": contents.values(issued, hashing.EVENT_FIELDS),
        "events": proofs[-1:] if version == EXTRACT_FORMAT else proofs,
    }
    return _zipped({PROOF: contents.as_json(proof)}, bytes(case_file.file.content))


def printed(actor: User, case_file: CaseFile) -> bytes:
    """The PDF alone, which needs no seal to be read."""
    _check_allowed(actor, case_file.case)
    with ZipFile(BytesIO(case_file.file.content)) as zipped:
        return zipped.read(contents.PDF)


def _check_allowed(actor: User, case: Case) -> None:
    actor.require(Permission.OVERSEE_RECORDS, case.centre_id)
    if not all(may_read(actor, case, form.kind) for form in case.forms.all()):
        raise Conflict("confidential", _("This case has confidential records. Ask a supervisor."))


def _zipped(files: dict[str, bytes], added_to: bytes = b"") -> bytes:
    buffer = BytesIO(added_to)
    with ZipFile(buffer, "a", ZIP_DEFLATED) as zipped:
        for name, content in files.items():
            zipped.writestr(name, content)
    return buffer.getvalue()
