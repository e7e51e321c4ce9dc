"""The body of each kind of message."""

from typing import Annotated

from pydantic import BeforeValidator, Field, StrictBool

from reporting.exchange.statuses import UNIT_STATUSES, VITALS

from .parts import (
    Additional,
    Alert,
    AlertUpdate,
    Decision,
    History,
    MedicalNote,
    Operator,
    Patient,
    Qualification,
    QualificationUpdate,
    RescueAlert,
    RescueQualification,
)
from .places import Location, LocationUpdate, RescueLocation
from .values import (
    MOST,
    CaseId,
    Moment,
    Name,
    Number,
    PatientId,
    ResourceId,
    Sex,
    Shape,
    Text,
    family,
    one_of,
)


class AboutCase(Shape):
    case_id: CaseId


class CaseReport(AboutCase):
    """All that any of the three messages about a case may hold."""

    unread = "senderCaseId"
    perimeter: Annotated[str, one_of("AMU NEONAT PSY SNP")] = ""
    owner: Text = ""
    qualification: Qualification
    location: Location
    initial_alert: AlertUpdate | None = None
    patient: list[Patient] = Field([], max_length=MOST)
    medical_note: list[MedicalNote] = Field([], max_length=MOST)
    decision: list[Decision] = Field([], max_length=MOST)
    freetext: Annotated[
        list[Text], BeforeValidator(lambda raw: [raw] if isinstance(raw, str) else raw)
    ] = Field([], max_length=MOST)
    additional_information: Additional = Additional()


class CaseUpdate(CaseReport):
    qualification: QualificationUpdate = QualificationUpdate()
    location: LocationUpdate = LocationUpdate()


class NewCase(CaseReport):
    creation: Moment


class HealthCase(NewCase):
    absent = "freetext"
    owner: Name
    intervention_type: Annotated[str, one_of("T1 T2-INTER T2-INTRA T3 T4")] = ""
    initial_alert: Alert | None = None


class RescueCase(NewCase):
    absent = "perimeter owner patient medical_note decision"
    reference_version: Text
    qualification: RescueQualification
    location: RescueLocation
    initial_alert: RescueAlert | None = None
    new_alert: list[RescueAlert] = Field([], max_length=MOST)


class UnitState(Shape):
    availability: StrictBool = False
    datetime: Moment
    status: Annotated[str, one_of(UNIT_STATUSES)]


class Resource(Shape):
    unread = "requestId missionId orgId patientId centerName centerCity team contact freetext"
    datetime: Moment
    resource_id: ResourceId
    vehicle_type: Annotated[Text, family("SMUR SIS TSU LIB AASC FSI AUTREVEC")]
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
    weight: Number = 0
    height: Number = 0


class Vital(Shape):
    type: Annotated[str, one_of(VITALS.values())]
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
    refused: StrictBool = False
    step: Annotated[str, one_of("RECU ERREUR INTEGRE CONSULTE SUPPRIME")] = ""


class Error(Shape):
    unread = "errorCode sourceMessage"
    about: Text = Field(alias="referencedDistributionID")
    error_cause: Text
