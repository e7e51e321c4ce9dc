import re
from datetime import date
from functools import cached_property

from django.conf.locale import LANG_INFO
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.search import SearchVectorField
from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Centre, User
from audit import trail
from audit.history import Tracked
from dispatch import birth_dates, phones
from places.corrections import correction_in
from places.models import MapImport
from protocols import wording
from protocols.editions import PublishedRulebook, rulebook_of
from protocols.engine.answers import Answers
from protocols.engine.triage import evaluate
from protocols.models import Edition

from .places import Place

MAX_REASON = 1000
# As in `12 rue Haute, au 48`.
_OTHER_NUMBER = re.compile(r",\s*(?:(?:no|le|au)\W+)*[0-9]+ *$", re.IGNORECASE)


class Case(Tracked, Place):
    class State(models.TextChoices):
        OPEN = "open", _("Open")
        CLOSED = "closed", _("Closed")

    class Outcome(models.TextChoices):
        TRANSPORTED = "transported", _("Taken to hospital")
        TREATED_ON_SCENE = "treated_on_scene", _("Treated on scene")
        REFERRED_TO_GP = "referred_to_gp", _("Referred to a GP")
        ADVICE = "advice", _("Advice only")
        REFUSAL = "refusal", _("Patient refused care")
        DECEASED = "deceased", _("Patient died")
        NOT_FOUND = "not_found", _("No patient found")
        CANCELLED = "cancelled", _("Cancelled by the caller")
        DUPLICATE = "duplicate", _("Duplicate of another case")
        FALSE_CALL = "false_call", _("False or misdialled call")
        OTHER = "other", _("Other")

    class PositionSource(models.TextChoices):
        ADDRESS = "address", _("Known address")
        NEAR_NUMBER = "near_number", _("Unknown number: placed at a neighbour’s")
        STREET = "street", _("Street only, with no number")
        CROSSROADS = "crossroads", _("Known crossroads")
        PLACE = "place", _("Known place")
        TOWN = "town", _("Centre of the town only")
        MAP = "map", _("Placed on the map by hand")
        PHONE = "phone", _("Position of the caller’s phone")

    centre = models.ForeignKey(Centre, models.PROTECT, related_name="+", db_index=False)
    reference = models.CharField(_("reference"), max_length=40, unique=True)
    edition = models.ForeignKey(Edition, models.PROTECT, related_name="+")
    state = models.CharField(_("state"), max_length=20, choices=State.choices, default=State.OPEN)
    opened_at = models.DateTimeField()
    opened_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    complaint = models.CharField(_("what is happening"), max_length=1000, blank=True)
    access_notes = models.CharField(_("access notes"), max_length=1000, blank=True)
    # Blank where the position was given as bare coordinates.
    position_source = models.CharField(
        _("source of the position"),
        max_length=20,
        choices=PositionSource.choices,
        blank=True,
        default="",
        db_default="",
    )
    # The suggestion that was taken. The address may go on from it, with a floor or a door.
    chosen_address = models.CharField(
        _("address chosen from the map"), max_length=300, blank=True, default="", db_default=""
    )

    # The most urgent of the levels decided for its patients.
    level = models.CharField(_("level"), max_length=80, null=True, blank=True)  # noqa: DJ001

    outcome = models.CharField(_("outcome"), max_length=30, choices=Outcome.choices, blank=True)
    outcome_note = models.CharField(_("details"), max_length=MAX_REASON, blank=True)
    # Where the patient was taken, as it was given at closing. It may not be one of the centre's.
    hospital = models.CharField(
        _("hospital"), max_length=200, blank=True, default="", db_default=""
    )
    closed_at = models.DateTimeField(null=True)
    closed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        indexes = [
            models.Index(fields=["centre", "-id"]),
            models.Index(fields=["centre", "state", "-id"]),
            models.Index(fields=["centre", "opened_at"]),
        ]
        constraints = [
            models.CheckConstraint(
                condition=Q(state="open", closed_at=None, closed_by=None, outcome="")
                | Q(state="closed", closed_at__isnull=False) & ~Q(outcome=""),
                name="closed_with_a_time_and_an_outcome",
            )
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("case", args=[self.reference])

    @property
    def audit_subject(self) -> str:
        return f"case:{self.reference}"

    @property
    def serial(self) -> str:
        """The end of the reference, by which a case is known in the room."""
        return self.reference.rpartition("-")[2]

    @property
    def opened_on(self) -> date:
        return self.opened_at.astimezone(self.centre.zone).date()

    @property
    def book(self) -> PublishedRulebook:
        return rulebook_of(self.edition_id)

    @property
    def revision(self) -> int:
        """A number that grows with every change to the case."""
        return trail.last_sequence(self.audit_subject)

    @property
    def latest_decisions(self) -> "models.QuerySet[Decision]":
        """The one in force for each patient."""
        decisions = self.decisions.filter(patient__detached=False)
        return decisions.order_by("patient_id", "-id").distinct("patient_id")

    @property
    def is_top_level(self) -> bool:
        return self.book.rank(self.level) == 0

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN

    @property
    def holder(self) -> User | None:
        """Whoever last acknowledged it, or else opened it."""
        handovers = list(self.handovers.all())
        takers = [h.acknowledged_by for h in handovers if h.acknowledged_by]
        announced = any(handover.ringing for handover in handovers)
        return takers[-1] if takers else None if announced else self.opened_by

    @property
    def has_verified_address(self) -> bool:
        """Details may follow the chosen address after a comma, but no correction of it."""
        rest = self.address.removeprefix(self.chosen_address)
        goes_on = rest != self.address and rest[:1] in ("", ",")
        return goes_on and not (_OTHER_NUMBER.match(rest) or correction_in(self.address))

    @cached_property
    def can_be_verified(self) -> bool:
        """Whether its centre has imported a map. The board reads this with the case itself."""
        return bool(MapImport.objects.filter(centre_id=self.centre_id).exists())

    @property
    def place_cautions(self) -> list[str]:
        """What to know before trusting the address or the position."""
        source = self.PositionSource
        cautions = []
        if self.address and not self.has_verified_address and self.can_be_verified:
            cautions.append(gettext("Address not verified"))
        if self.position_source in (source.NEAR_NUMBER, source.TOWN) or (
            self.position_source == source.STREET and self.has_verified_address
        ):
            cautions.append(self.get_position_source_display())
        return cautions

    @property
    def place_label(self) -> str:
        """Blank while nothing says where the patient is."""
        return self.full_address or self.get_position_source_display()


class PartOfCase(Tracked):
    case: Case

    class Meta:
        abstract = True

    @property
    def audit_subject(self) -> str:
        return self.case.audit_subject


def _marked(name: str, detached: bool) -> str:
    return gettext("%(name)s (detached)") % {"name": name} if detached else name


class Call(PartOfCase):
    class Relation(models.TextChoices):
        PATIENT = "patient", _("The patient")
        FAMILY = "family", _("Family")
        NEIGHBOUR = "neighbour", _("Neighbour or friend")
        BYSTANDER = "bystander", _("Bystander")
        NURSE = "nurse", _("Nurse or carer")
        DOCTOR = "doctor", _("Doctor")
        FIRST_AIDER = "first_aider", _("First-aider")
        SERVICE = "service", _("Police or fire service")
        OTHER = "other", _("Other")

    class Difficulty(models.TextChoices):
        MUTE = "mute", _("Cannot speak")
        SIGHT = "sight", _("Cannot see well")
        LANGUAGE = "language", _("Language barrier")
        PANIC = "panic", _("Panicking")
        HOSTILE = "hostile", _("Hostile")
        AGITATED = "agitated", _("Agitated")
        OTHER = "other", _("Hard to talk to")
        IMPOSSIBLE = "impossible", _("No communication is possible")

    case = models.ForeignKey(Case, models.PROTECT, related_name="calls", db_index=False)
    number = models.PositiveSmallIntegerField()
    received_at = models.DateTimeField()
    taken_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    line = models.CharField(_("line"), max_length=80, blank=True)
    caller_name = models.CharField(_("caller’s name"), max_length=200, blank=True)
    phone = models.CharField(_("phone"), max_length=100, blank=True)
    # Blank where `phone`, which stays as typed, cannot be read as a number.
    phone_e164 = models.CharField(max_length=20, blank=True, db_index=True)
    relation = models.CharField(
        _("relation to the patient"), max_length=20, choices=Relation.choices, blank=True
    )
    # An ISO 639-1 code.
    language = models.CharField(
        _("caller’s language"),
        max_length=2,
        blank=True,
        validators=[RegexValidator(r"\A[a-z]{2}\Z")],
        default="",
        db_default="",
    )
    difficulty = models.CharField(
        _("difficulty in communicating"),
        max_length=20,
        choices=Difficulty.choices,
        blank=True,
        default="",
        db_default="",
    )
    # It came with a merge that was undone.
    detached = models.BooleanField(default=False)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["case", "number"], name="one_call_a_number")]

    def __str__(self) -> str:
        return _marked(gettext("Call %(number)s") % {"number": self.number}, self.detached)

    @property
    def communication(self) -> str:
        """What to know before speaking to this caller. It is usually blank."""
        notes = [self.get_difficulty_display()]
        if self.language and self.language != self.case.centre.language:
            name = LANG_INFO.get(self.language, {}).get("name")
            language = gettext(str(name)) if name else self.language.upper()
            notes.append(gettext("Language: %(language)s") % {"language": language})
        return " · ".join(filter(None, notes))

    @property
    def phone_warning(self) -> str:
        return phones.warning(self.phone, self.case.centre.phone_region)


class Patient(PartOfCase):
    class Sex(models.TextChoices):
        FEMALE = "female", _("Female")
        MALE = "male", _("Male")
        OTHER = "other", _("Other")

    case = models.ForeignKey(Case, models.PROTECT, related_name="patients", db_index=False)
    number = models.PositiveSmallIntegerField()
    family_name = models.CharField(_("family name"), max_length=100, blank=True)
    given_name = models.CharField(_("given name"), max_length=100, blank=True)
    sex = models.CharField(_("sex"), max_length=10, choices=Sex.choices, blank=True)
    birth_date = models.DateField(_("date of birth"), null=True, blank=True)

    protocols = ArrayField(models.CharField(max_length=20), default=list)
    facts = models.JSONField(default=dict)
    rows = models.JSONField(default=dict)
    # The keys of the facts and rows to which the caller answered "cannot say".
    unknown = ArrayField(models.CharField(max_length=80), default=list, db_default=[])
    # The level of the latest decision.
    level = models.CharField(max_length=80, null=True, blank=True)  # noqa: DJ001
    # Someone has called again since that decision.
    triage_again = models.BooleanField(default=False)
    # Since when the answers have called for more than anyone decided, or saw when deciding.
    outgrown_at = models.DateTimeField(null=True)
    # No longer a patient of this case: withdrawn, or brought by a merge that was undone.
    detached = models.BooleanField(default=False)
    withdrawn_reason = models.CharField(
        _("reason"), max_length=MAX_REASON, blank=True, default="", db_default=""
    )

    # The patient's line in the table of victims. The category is a key of the rulebook's.
    tag = models.CharField(_("tag number"), max_length=30, blank=True, default="", db_default="")
    category = models.CharField(_("category"), max_length=80, blank=True, default="", db_default="")
    engagement = models.ForeignKey(
        "Engagement", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    hospital = models.ForeignKey(
        "Hospital", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )

    class Meta:
        ordering = ["number"]
        # The purge looks here for each engagement that it deletes. Few patients name one.
        indexes = [
            models.Index(fields=["engagement"], condition=~Q(engagement=None), name="carried_by")
        ]
        constraints = [
            models.UniqueConstraint(fields=["case", "number"], name="one_patient_a_number")
        ]

    def __str__(self) -> str:
        title = gettext("Patient %(number)s") % {"number": self.number}
        if self.withdrawn:
            return gettext("%(name)s (withdrawn)") % {"name": title}
        return _marked(title, self.detached)

    @property
    def withdrawn(self) -> bool:
        return bool(self.withdrawn_reason)

    @property
    def name(self) -> str:
        """Blank while the patient is unidentified."""
        return f"{self.given_name} {self.family_name}".strip()

    @property
    def age(self) -> str:
        return wording.duration(self.facts["age"]) if "age" in self.facts else ""

    @property
    def description(self) -> str:
        """All that tells this patient from another."""
        born = f"{self.birth_date:%d/%m/%Y}" if self.birth_date else self.age
        return ", ".join(filter(None, (self.name or str(self), self.get_sex_display(), born)))

    @property
    def age_conflict(self) -> str:
        """Blank unless the age and the date of birth contradict each other."""
        if not (self.birth_date and "age" in self.facts):
            return ""
        day = self.case.opened_on
        if not birth_dates.contradicts(self.facts["age"], self.birth_date, day):
            return ""
        message = gettext(
            "The age (%(stated)s) contradicts the date of birth (%(born)s, so %(age)s)."
            " Triage uses %(stated)s: check it."
        )
        age = wording.duration(str(birth_dates.age_on(self.birth_date, day)))
        return message % {"stated": self.age, "born": f"{self.birth_date:%d/%m/%Y}", "age": age}

    @property
    def proposed_level(self) -> str | None:
        return evaluate(self.case.book, self.answers).level

    @property
    def answers(self) -> Answers:
        return Answers(tuple(self.protocols), self.facts, self.rows, tuple(self.unknown))


class Note(PartOfCase):
    case = models.ForeignKey(Case, models.PROTECT, related_name="notes")
    text = models.CharField(_("note"), max_length=5000)
    danger = models.BooleanField(_("danger to crews"), default=False, db_default=False)
    # The keys of the dangers that it declares over: see `dangers`.
    lifts = ArrayField(models.CharField(max_length=120), default=list, db_default=[], blank=True)
    written_at = models.DateTimeField()
    written_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text


class Decision(PartOfCase):
    """A person's choice of level, with all that the proposal was made from."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="decisions")
    patient = models.ForeignKey(Patient, models.PROTECT, related_name="decisions")
    level = models.CharField(max_length=80)
    proposed_level = models.CharField(max_length=80, null=True)  # noqa: DJ001
    previous_level = models.CharField(max_length=80, null=True)  # noqa: DJ001
    reason = models.CharField(_("reason"), max_length=MAX_REASON, blank=True)
    resources = ArrayField(models.CharField(max_length=80))
    offered = ArrayField(models.CharField(max_length=80), default=list)
    actions = ArrayField(models.CharField(max_length=80))
    answers = models.JSONField()
    proposal = models.JSONField()
    edition = models.ForeignKey(Edition, models.PROTECT, related_name="+")
    versions = models.JSONField()
    decided_at = models.DateTimeField()
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.case}: {self.level}"

    @property
    def made_on(self) -> Answers:
        return Answers.from_stored(self.answers)

    @property
    def doubts(self) -> list[str]:
        """The rows that the caller's "cannot say" left open, and that the proposal allowed for."""
        return list(self.proposal.get("doubts", ()))

    @property
    def unanswered(self) -> list[str]:
        """The rows more urgent than the proposal that were still to be asked.

        A row is `covered` when the answer to another stood for it, so the interview left it out.
        """
        settled = [*self.doubts, *self.proposal.get("covered", ())]
        return [key for key in self.proposal["open"] if key not in settled]


class CardStart(PartOfCase):
    """The moment at which a call-taker began to guide the caller through a card."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="card_starts")
    patient = models.ForeignKey(Patient, models.PROTECT, related_name="card_starts")
    card = models.CharField(max_length=80)
    started_at = models.DateTimeField()
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.case}: {self.card}"


class Merge(PartOfCase):
    """A repeat call, first entered as the case `source`, that was attached to this case."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="merges")
    source = models.ForeignKey(Case, models.PROTECT, related_name="merged_into")
    # By the number in the source: the number here.
    calls = models.JSONField()
    patients = models.JSONField()
    # The old and new values that it set here, by patient number or under "case".
    changes = models.JSONField()
    added_patients = ArrayField(models.PositiveSmallIntegerField())
    merged_at = models.DateTimeField()
    merged_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    undone_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["source"], condition=Q(undone_at=None), name="one_merge_a_source"
            )
        ]

    def __str__(self) -> str:
        return f"{self.source} → {self.case}"


class SearchEntry(models.Model):
    """The words that find a case. They are derived from the record and are no part of it."""

    case = models.OneToOneField(Case, models.CASCADE, primary_key=True, related_name="search")
    words = SearchVectorField()

    class Meta:
        indexes = [GinIndex(fields=["words"])]

    def __str__(self) -> str:
        return str(self.case)
