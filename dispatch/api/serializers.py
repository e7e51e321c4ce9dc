from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from accounts.api.conventions import RefusesUnknownFields
from audit.models import Event
from dispatch import birth_dates, timeline
from dispatch.models import MAX_REASON, Call, CardStart, Case, Decision, Note, Patient
from dispatch.steps import evaluate, next_step
from protocols import wording
from protocols.engine.interview import listed

from .base import username

PLACE = [
    *("complaint", "address", "municipality", "access_notes"),
    *("latitude", "longitude", "position_source", "chosen_address"),
]


def last_seen(example: str) -> serializers.DictField:
    text = f"What you last saw, such as `{example}`. If it has changed since, the answer is 409."
    return serializers.DictField(required=False, write_only=True, help_text=text)


def _patient() -> serializers.IntegerField:
    return serializers.IntegerField(default=1, min_value=1, max_value=32_767)


def _keys(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


class BirthDateField(serializers.DateField):
    def validate_empty_values(self, data: Any) -> Any:
        is_blank = isinstance(data, str) and not data.strip()
        return super().validate_empty_values(None if is_blank else data)

    def to_internal_value(self, value: Any) -> date:
        try:
            return birth_dates.read(str(value)[:100], timezone.localdate())
        except ValueError:
            message = _("Enter the day, the month and the year, such as 12/03/1945.")
            raise serializers.ValidationError(message) from None


class CallSerializer(RefusesUnknownFields, serializers.ModelSerializer[Call]):
    taken_by = username()
    phone_warning = serializers.CharField(read_only=True)

    class Meta:
        model = Call
        read_only_fields = ["number", "received_at", "phone_e164", "detached"]
        fields = [
            *read_only_fields,
            *("taken_by", "line", "caller_name", "phone", "phone_warning", "relation"),
            *("language", "difficulty"),
        ]


class CallEditSerializer(CallSerializer):
    seen = last_seen('{"phone": ""}')

    class Meta(CallSerializer.Meta):
        fields = [*CallSerializer.Meta.fields, "seen"]


class PatientSerializer(RefusesUnknownFields, serializers.ModelSerializer[Patient]):
    birth_date = BirthDateField(required=False, allow_null=True)
    withdrawn = serializers.BooleanField(read_only=True)
    age_conflict = serializers.CharField(read_only=True)

    class Meta:
        model = Patient
        read_only_fields = [
            "number",
            "protocols",
            "facts",
            "rows",
            "unknown",
            "level",
            "triage_again",
            "detached",
            "withdrawn_reason",
        ]
        fields = [
            *read_only_fields,
            *("family_name", "given_name", "sex", "birth_date", "age_conflict", "withdrawn"),
        ]


class PatientEditSerializer(PatientSerializer):
    seen = last_seen('{"family_name": ""}')

    class Meta(PatientSerializer.Meta):
        fields = [*PatientSerializer.Meta.fields, "seen"]


class CaseFilterSerializer(serializers.Serializer[Any]):
    q = serializers.CharField(
        max_length=200,
        default="",
        allow_blank=True,
        help_text="A reference, name, phone number, address or complaint.",
    )
    state = serializers.ChoiceField(Case.State.choices, default="", allow_blank=True)


class CaseSummarySerializer(serializers.ModelSerializer[Case]):
    class Meta:
        model = Case
        fields = ["reference", "state", "level", "opened_at", *PLACE, "outcome", "closed_at"]


class CaseSerializer(CaseSummarySerializer):
    edition = serializers.IntegerField(source="book.edition_number")
    revision = serializers.IntegerField()
    address_verified = serializers.BooleanField(source="has_verified_address")
    opened_by = username()
    calls = CallSerializer(many=True)
    patients = PatientSerializer(many=True)

    class Meta(CaseSummarySerializer.Meta):
        fields = [
            *CaseSummarySerializer.Meta.fields,
            *("outcome_note", "opened_by", "edition", "revision", "calls", "patients"),
            *("address_verified", "hospital"),
        ]


class NewCaseSerializer(RefusesUnknownFields, serializers.ModelSerializer[Case]):
    call = CallSerializer(required=False)

    class Meta:
        model = Case
        fields = [*PLACE, "call"]


class CaseEditSerializer(RefusesUnknownFields, serializers.ModelSerializer[Case]):
    seen = last_seen('{"address": ""}')

    class Meta:
        model = Case
        fields = [*PLACE, "seen"]


class NoteSerializer(RefusesUnknownFields, serializers.ModelSerializer[Note]):
    written_by = username()
    lifts = serializers.ListField(
        child=serializers.CharField(max_length=120),
        required=False,
        max_length=500,
        help_text="The keys of the dangers that this note declares over.",
    )

    class Meta:
        model = Note
        read_only_fields = ["written_at"]
        fields = ["text", "danger", "lifts", "written_at", "written_by"]


class CloseSerializer(RefusesUnknownFields):
    outcome = serializers.ChoiceField(Case.Outcome.choices)
    outcome_note = serializers.CharField(max_length=MAX_REASON, default="", allow_blank=True)
    hospital = serializers.CharField(
        max_length=200,
        required=False,
        allow_blank=True,
        help_text="Its name, for `transported`. Blank is refused unless the case already has one.",
    )
    revision = serializers.IntegerField(
        required=False, help_text="The revision that you read. If it is not the last: 409."
    )


class ReasonSerializer(RefusesUnknownFields):
    reason = serializers.CharField(max_length=MAX_REASON)


class PatientNumberSerializer(RefusesUnknownFields):
    patient = _patient()


class RequalifySerializer(ReasonSerializer, PatientNumberSerializer):
    protocols = _keys(max_length=100)


class AnswersSerializer(PatientNumberSerializer):
    protocols = _keys(required=False, max_length=100)
    remove_protocols = _keys(required=False, max_length=100)
    facts = serializers.DictField(required=False, help_text="A null takes an answer back.")
    rows = serializers.DictField(required=False, help_text="True, false or null, by row key.")
    unknown = _keys(
        required=False,
        max_length=1000,
        help_text="The keys of the facts and rows to which the caller answers “cannot say”.",
    )
    seen = last_seen('{"facts.pain": null}')


class QuestionSerializer(serializers.Serializer[Any]):
    fact = serializers.CharField(required=False)
    row = serializers.CharField(required=False)
    text = serializers.DictField(child=serializers.CharField(), help_text="By language.")


class TriageSerializer(serializers.Serializer[Patient]):
    level = serializers.CharField(allow_null=True)
    protocol_level = serializers.CharField(
        allow_null=True, help_text="The level without the safety net."
    )
    red_flags = _keys(help_text="The rows of the safety net that hold.")
    resources = _keys()
    actions = _keys()
    matched = _keys()
    open = _keys()
    referrals = _keys()
    offered = _keys(required=False, help_text="Offered to the partner service before it is sent.")
    doubts = _keys(required=False, help_text="The rows that “cannot say” leaves open.")
    next = QuestionSerializer(many=True, help_text="Empty once the interview is over.")
    patient = serializers.IntegerField()
    protocols = _keys()
    facts = serializers.DictField()
    rows = serializers.DictField(child=serializers.BooleanField())
    unknown = _keys(help_text="The facts and rows to which the caller answered “cannot say”.")

    def to_representation(self, patient: Patient) -> dict[str, Any]:
        return {
            **evaluate(patient.case.book, patient.answers).summary(),
            "next": listed(next_step(patient.case.book, patient.answers)),
            "patient": patient.number,
            "protocols": patient.protocols,
            "facts": patient.facts,
            "rows": patient.rows,
            "unknown": patient.unknown,
        }


class SeenLevelsSerializer(RefusesUnknownFields):
    proposed_level = serializers.CharField(required=False, allow_null=True)
    previous_level = serializers.CharField(required=False, allow_null=True)


class NewDecisionSerializer(PatientNumberSerializer):
    level = serializers.CharField(max_length=80)
    reason = serializers.CharField(
        max_length=MAX_REASON, default="", allow_blank=True, allow_null=True
    )
    seen = SeenLevelsSerializer(
        required=False, help_text="The levels that the person was shown. If they are stale: 409."
    )

    def validate_reason(self, reason: str | None) -> str:
        return reason or ""


class DecisionSerializer(serializers.ModelSerializer[Decision]):
    patient = serializers.IntegerField(source="patient.number")
    edition = serializers.IntegerField(source="case.book.edition_number")
    decided_by = username()
    warnings = serializers.SerializerMethodField()

    class Meta:
        model = Decision
        exclude = ["id", "case"]

    def get_warnings(self, decision: Decision) -> list[str]:
        return wording.warnings(decision.case.book, decision.level, decision.answers["protocols"])


class NewCardStartSerializer(PatientNumberSerializer):
    card = serializers.CharField(max_length=80)


class CardStartSerializer(serializers.ModelSerializer[CardStart]):
    patient = serializers.IntegerField(source="patient.number")
    started_by = username()

    class Meta:
        model = CardStart
        exclude = ["id", "case"]


class LineSerializer(serializers.Serializer[timeline.Line]):
    name = serializers.CharField(source="label")
    old = serializers.CharField(allow_blank=True)
    new = serializers.CharField()
    items = _keys()


class WordingSerializer(serializers.Serializer[timeline.Entry]):
    title = serializers.CharField()
    seconds = serializers.IntegerField(help_text="Since the case was opened.")
    lines = LineSerializer(many=True)


class EventSerializer(serializers.ModelSerializer[Event]):
    actor = username()
    words = serializers.SerializerMethodField()

    class Meta:
        model = Event
        fields = ["sequence", "code", "actor", "at", "reason", "data", "hash", "words"]

    @extend_schema_field(WordingSerializer)
    def get_words(self, event: Event) -> Any:
        return WordingSerializer(timeline.describe(self.context["view"].case, event)).data
