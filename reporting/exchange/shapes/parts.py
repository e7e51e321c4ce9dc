"""What a case is made of."""

from datetime import date
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from reporting.exchange.statuses import CASE_STATUSES

from .values import (
    MOST,
    Moment,
    PatientId,
    Sex,
    Shape,
    Text,
    checked_age,
    checked_date,
    identifier,
    one_of,
)


class Code(Shape):
    code: Text
    label: Text


class Details(Shape):
    unread = "attribution careLevel"
    status: Annotated[str, one_of(CASE_STATUSES)] = ""
    priority: Literal["P0", "P1", "P2", "P3", "NR"] | None = None


class Victims(Shape):
    count: Text = ""
    main_victim: Text = ""
    freetext: Text = ""


class Qualification(Shape):
    origin: Text = ""
    whats_happen: Code | None = None
    health_motive: Code | None = None
    location_kind: Code | None = None
    risk_threat: list[Code] = []
    details: Details = Details()
    victims: Victims = Victims()


class Highway(Shape):
    name: Text = ""
    pk: Text = ""
    direction: Text = ""


class Address(Shape):
    unread = "wayName"
    complete: Text
    number: Text = ""
    highway: Highway = Highway()


class City(Shape):
    name: Text = ""
    insee_code: Text = ""
    detail: Text = ""


class Access(Shape):
    building_name: Text = ""
    entrance: Text = ""
    floor: Text = ""
    room_number: Text = ""
    entity: Text = ""
    elevator: Text = ""
    interphone: Text = ""
    access_code: list[Text] = []
    phone_number: Text = ""


class Coordinates(Shape):
    unread = "height heading speed"
    lat: Annotated[float, Field(ge=-90, le=90, strict=True)]
    lon: Annotated[float, Field(ge=-180, le=180, strict=True)]
    precision: Text


class Point(Shape):
    unread = "isAml"
    coord: Coordinates


class Geometry(Shape):
    unread = "sketch"
    datetime: Moment
    point: Point | None = None


class Location(Shape):
    unread = "locID externalLocationId externalInfo country"
    name: Text = ""
    loc_label: Text = ""
    detailed_address: Address = Address(complete="")
    city: City = City()
    access: Access = Access()
    geometry: Geometry | None = None
    freetext: Text = ""


class PersonName(Shape):
    complete: Text
    last_name: Text = ""
    first_name: Text = ""


class Contact(Shape):
    channel: Text
    type: Text
    detail: Text


class Caller(Shape):
    unread = "language communication"
    caller_contact: Contact
    callback_contact: Contact | None = None
    type: Text = ""
    detailed_name: PersonName = PersonName(complete="")
    freetext: Text = ""


class AlertNote(Shape):
    creation: Moment | None = None
    freetext: Text = ""


class AlertUpdate(Shape):
    notes: list[AlertNote] = Field([], max_length=MOST)


class Alert(AlertUpdate):
    unread = "reporting callTaker attachment"
    id: Text = ""
    reception: Moment
    caller: Caller
    location: Location = Location()
    qualification: Qualification = Qualification()


class StrictFeatures(Shape):
    birth_name: Text = ""
    birth_date: Annotated[date, BeforeValidator(checked_date)] | None = None
    sex: Sex = "UN"


class Identity(Shape):
    strict_features: StrictFeatures = StrictFeatures()
    non_strict_features: PersonName = PersonName(complete="")


class History(Shape):
    medical_history: Text = ""
    treatment: Text = ""


class PatientDetail(History):
    unread = "careLevel"
    age: Annotated[str, BeforeValidator(checked_age)] = ""
    weight: float = 0
    height: float = 0


class Hypothesis(Shape):
    main_diagnosis: Code | None = None
    other_diagnosis: list[Code] = []


class Patient(Shape):
    unread = "administrativeFile"
    patient_id: PatientId
    identity: Identity = Identity()
    detail: PatientDetail = PatientDetail()
    hypothesis: Hypothesis = Hypothesis()


class Operator(Shape):
    label: Text = ""
    role: Text


class MedicalNote(Shape):
    medical_note_id: Annotated[str, identifier("medicalNote")]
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
    resource_type: Text = ""
    medical_transport: bool = False
    orientation_type: Text = ""
    destination: Destination = Destination()


class Custom(Shape):
    key: Text
    label: Text = ""
    value: Text
    freetext: Text = ""


class Additional(Shape):
    custom_map: list[Custom] = Field([], max_length=MOST)
