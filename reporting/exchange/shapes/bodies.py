"""The body of each kind of message."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from reporting.exchange.statuses import UNIT_STATUSES

from .parts import (
    Additional,
    Alert,
    AlertUpdate,
    Decision,
    History,
    Location,
    MedicalNote,
    Operator,
    Patient,
    Qualification,
)
from .values import MOST, CaseId, Moment, Name, PatientId, ResourceId, Sex, Shape, Text, one_of


class AboutCase(Shape):
    case_id: CaseId


class CaseUpdate(AboutCase):
    unread = "senderCaseId perimeter owner"
    qualification: Qualification = Qualification()
    location: Location = Location()
    initial_alert: AlertUpdate | None = None
    patient: list[Patient] = Field([], max_length=MOST)
    medical_note: list[MedicalNote] = Field([], max_length=MOST)
    decision: list[Decision] = Field([], max_length=MOST)
    freetext: Annotated[
        list[Text], BeforeValidator(lambda raw: [raw] if isinstance(raw, str) else raw)
    ] = Field([], max_length=MOST)
    additional_information: Additional = Additional()


class NewCase(CaseUpdate):
    creation: Moment
    qualification: Qualification
    location: Location
    initial_alert: Alert | None = None
    new_alert: list[Alert] = Field([], max_length=MOST)


class HealthCase(NewCase):
    unread = "senderCaseId perimeter interventionType"
    owner: Name


class RescueCase(NewCase):
    unread = "senderCaseId"
    reference_version: Text


class UnitState(Shape):
    unread = "availability"
    datetime: Moment
    status: Annotated[str, one_of(UNIT_STATUSES)]


class Resource(Shape):
    unread = "requestId missionId orgId patientId centerName centerCity team contact freetext"
    datetime: Moment
    resource_id: ResourceId
    vehicle_type: Text
    name: Text = ""
    state: list[UnitState] = []


class Resources(AboutCase):
    resource: list[Resource] = Field(min_length=1, max_length=MOST)


class ResourceStatus(AboutCase):
    resource_id: ResourceId
    state: UnitState


class Examined(Shape):
    unread = "externalId birthName"
    patient_id: PatientId
    last_name: Text
    first_name: Text
    birth_date: Text = ""
    age: Annotated[Text, BeforeValidator(str)] = ""
    sex: Sex = "UN"
    weight: float = 0
    height: float = 0


class Vital(Shape):
    type: Text
    value: Text
    precision: Text = ""


class Evaluation(History):
    procedure: list[Text] = []
    main_diagnosis: Text = ""
    associated_diagnosis: list[Text] = []
    parameter: list[Vital] = []
    freetext: list[Text] = []


class Bilan(AboutCase):
    report_id: Text
    redactor: Operator
    creation: Moment
    patient: Examined
    evaluation: Evaluation = Evaluation()


class Reference(Shape):
    unread = "errorDistributionID"
    about: Name = Field(alias="distributionID")
    refused: bool = False
    step: Text = ""


class Error(Shape):
    unread = "errorCode sourceMessage"
    about: Text = Field(alias="referencedDistributionID")
    error_cause: Text
