"""Where a case is."""

from typing import Annotated, Literal

from pydantic import Field

from .values import Commune, Moment, Number, Shape, Text, matching


class Highway(Shape):
    name: Text = ""
    pk: Text = ""
    direction: Text = ""


class Way(Shape):
    unread = "type name"
    complete: Text


class Address(Shape):
    complete: Text
    number: Text = ""
    way_name: Way = Way(complete="")
    highway: Highway = Highway()


class City(Shape):
    name: Text = ""
    insee_code: Commune = ""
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
    phone_number: Annotated[str, matching(r"\+[0-9]{5,18}")] = ""


class Coordinates(Shape):
    unread = "height heading speed"
    lat: Number
    lon: Number
    precision: Literal["VILLE", "RUE", "ADRESSE", "EXACTE", "INCONNUE"]


class Point(Shape):
    unread = "isAml"
    coord: Coordinates


class Geometry(Shape):
    unread = "sketch"
    datetime: Moment
    point: Point | None = None


class Location(Shape):
    unread = "externalLocationId externalInfo"
    absent = "loc_label"
    name: Text = ""
    loc_label: Text = ""
    detailed_address: Address = Address(complete="")
    city: City = City()
    access: Access = Access()
    geometry: Geometry | None = None
    freetext: Text = ""


class RescueLocation(Location):
    absent = ""
    identifier: Text = Field(alias="locID")
    country: Annotated[str, matching("[A-Z]{2}")]


class LocationUpdate(Location):
    unread = "externalInfo"
    absent = " ".join(Location.model_fields)
