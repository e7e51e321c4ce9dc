"""What a case is made of."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, StrictBool

from protocols.engine.schema import INCIDENT_CODE, MOTIVE_CODE
from reporting.exchange.statuses import CASE_STATUSES

from .places import RescueLocation
from .values import (
    MOST,
    Moment,
    Number,
    PatientId,
    Sex,
    Shape,
    Text,
    checked_age,
    family,
    id_pattern,
    matching,
    one_of,
)

CareLevel = Annotated[str, one_of("R1 R2 R3 R4")]
ORIGINS = """15 116117 AUTOCOM 112 115 CRRA AUTREC15 CTA-CONF CTA-PI AUTRECTA CNR FDO SNATED PDSSOS
    TELASSIST CROSS PUBLIC DATA AUTRE"""
CALLERS = """SUJET FAMILLE TIERS POMPIER AMBULANC SECOUR MED SANTE FDO-MILI ADM-TUTL VIP OBJCONNC
    AUTRE INCONNU"""
HINDRANCES = "AUCUNE MUET VISION LANGUE PANIQUE HOSTILE AGITE AUTRE IMPOSS"


class Code(Shape):
    code: str
    label: Text


class Incident(Code):
    code: Annotated[str, matching(INCIDENT_CODE)]


class Motive(Code):
    code: Annotated[str, matching(MOTIVE_CODE)]


class PlaceKind(Code):
    code: Annotated[str, matching(r"L[0-9]{2}(\.[0-9]{2}){2}")]


class Risk(Code):
    code: Annotated[str, matching("R[0-9]{2}")]


class Diagnosis(Code):
    code: Annotated[str, matching(r"[A-Z][0-9]{2}(\.[0-9+-]{1,3})?")]


class Details(Shape):
    status: Annotated[str, one_of(CASE_STATUSES)] = ""
    priority: Literal["P0", "P1", "P2", "P3", "NR"] | None = None
    attribution: Annotated[Text, family("DRM DR D")] = ""
    care_level: CareLevel = ""


class Victims(Shape):
    count: Literal["0", "1", "PLUSIEURS", "BEAUCOUP", "INCONNU", "NON DEFINI"] | None = None
    main_victim: Annotated[str, one_of("NOURRISSON ENFANT ADULTE SENIOR ENCEINTE")] = ""
    freetext: Text = ""


class Qualification(Shape):
    absent = "victims"
    origin: Annotated[str, one_of(ORIGINS)] = ""
    whats_happen: Incident | None = None
    health_motive: Motive | None = None
    location_kind: PlaceKind | None = None
    risk_threat: list[Risk] = []
    details: Details = Details()
    victims: Victims = Victims()


class RescueQualification(Qualification):
    absent = "origin details"
    whats_happen: Incident


class QualificationUpdate(Qualification):
    absent = "origin whats_happen health_motive location_kind victims"


class PersonName(Shape):
    complete: Text
    last_name: Text = ""
    first_name: Text = ""


class Contact(Shape):
    channel: Annotated[str, one_of("APPLICATION BAU DAU DEFIBRILLATEUR ECALL PERSONNE")]
    type: Annotated[str, one_of("EMAIL FAX MSS POSTAL RADIO TEL WEB")]
    detail: Text


class Caller(Shape):
    caller_contact: Contact
    callback_contact: Contact | None = None
    type: Annotated[Text, family(CALLERS)] = ""
    language: Annotated[str, matching("[a-z]{2}")] = ""
    communication: Annotated[str, one_of(HINDRANCES)] = ""
    detailed_name: PersonName = PersonName(complete="")
    freetext: Text = ""


class AlertNote(Shape):
    creation: Moment | None = None
    freetext: Text = ""


class AlertUpdate(Shape):
    notes: list[AlertNote] = Field([], max_length=MOST)


class Alert(AlertUpdate):
    reception: Moment
    caller: Caller


class CallTaker(Shape):
    unread = "role calltakerContact calltakerId"
    organization: Text
    control_room: Text


class RescueAlert(Alert):
    unread = "attachment"
    id: Text
    reporting: Literal["STANDARD", "ATTENTION"]
    location: RescueLocation
    qualification: RescueQualification
    call_taker: CallTaker


class StrictFeatures(Shape):
    birth_name: Text = ""
    birth_date: Annotated[str, matching("[0-9]{4}-[0-9]{2}-[0-9]{2}")] = ""
    sex: Sex = "UN"


class Identity(Shape):
    strict_features: StrictFeatures = StrictFeatures()
    non_strict_features: PersonName = PersonName(complete="")


class History(Shape):
    medical_history: Text = ""
    treatment: Text = ""


class PatientDetail(History):
    care_level: CareLevel = ""
    age: Annotated[str, BeforeValidator(checked_age)] = ""
    weight: Number = 0
    height: Number = 0


class Hypothesis(Shape):
    main_diagnosis: Diagnosis | None = None
    other_diagnosis: list[Diagnosis] = []


class Patient(Shape):
    unread = "administrativeFile"
    patient_id: PatientId
    identity: Identity = Identity()
    detail: PatientDetail = PatientDetail()
    hypothesis: Hypothesis = Hypothesis()


class Operator(Shape):
    label: Text = ""
    role: Annotated[str, one_of("AMBULANCIER ARM INFIRMIER MEDECIN PILOTE TCM AUTRE INCONNU")]


class MedicalNote(Shape):
    medical_note_id: Annotated[str, matching(id_pattern("medicalNote"))]
    patient_id: PatientId | None = None
    operator: Operator
    creation: Moment | None = None
    freetext: Text


class Destination(Shape):
    unread = "externalLocationId"
    freetext: Text = ""


class Decision(Shape):
    patient_id: Text = ""
    creation: Moment
    operator: Operator
    decision_type: Literal["CONSEIL", "PMT", "INTER", "ORIENT", "PASPLUS"]
    resource_type: Annotated[Text, family("SMUR HOSPIT LIBERAL TSU SIS AASC FDO AUTRE")] = ""
    medical_transport: StrictBool = False
    orientation_type: Annotated[
        str, one_of("URGENCES REA-USI SANTE CABINET DOMICILE EPHAD AUTRE")
    ] = ""
    destination: Destination = Destination()


class Custom(Shape):
    key: Text
    label: Text = ""
    value: Text
    freetext: Text = ""


class Additional(Shape):
    custom_map: list[Custom] = Field([], max_length=3)
