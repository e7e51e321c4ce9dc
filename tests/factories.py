from knox.models import AuthToken

from accounts.actions import create_centre, create_user
from dispatch.actions.fleet import save_entry
from dispatch.models import Commune, Hospital, Post, Queue, Station, Unit
from protocols.actions import publish_rulebook
from protocols.engine import files
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Protocol
from vigie.demo import seed, shift

PASSWORD = "a long enough password"


def centre(code, language):
    created = create_centre(
        code=code,
        name=f"Centre {code}",
        rulebook="be",
        time_zone="Europe/Brussels",
        language=language,
        phone_region="BE",
    )
    publish_rulebook(None, created, files.shipped("be"), reason="")
    return created


def user(centre, role):
    values = {"username": f"{centre.code}.{role}", "full_name": f"Test {role}", "roles": [role]}
    return create_user(None, centre, values, PASSWORD)


def fleet(centre, crew):
    """Two stations a tenth of a degree of latitude apart, which is 11.1 km."""

    def add(model, name, **values):
        return save_entry(None, centre, model, {"name": f"{name} {centre.code}", **values})

    north = add(Station, "North", municipality="Nordville", latitude=50.1, longitude=4)
    south = add(Station, "South", municipality="Sudville", latitude=50, longitude=4)
    add(Unit, "A1", kind="ambulance", station=north, crew=[crew.pk])
    add(Unit, "A2", kind="ambulance", station=south)
    for name, kind in (("S1", "smur"), ("P1", "pit"), ("G1", "gp")):
        add(Unit, name, kind=kind, station=north)
    staff = [user.pk for user in centre.user_set.filter(roles=["hospital"])]
    add(Hospital, "Near", latitude=50, longitude=4.01, capabilities=["emergency"], staff=staff)
    add(Hospital, "Far", latitude=51, longitude=4, capabilities=["sexual_assault_kit"])
    add(Commune, "Town", station=north)
    add(Queue, "Doctors", key="doctors", role="doctor")


def post(centre, name="Post", area=("Nordville",), staffed=True):
    """No centre of the tests has one until it is asked for."""
    doctors = centre.user_set.filter(roles=["duty_doctor"]) if staffed else []
    values = {"name": name, "kind": "gp", "area": list(area), "doctors": [d.pk for d in doctors]}
    return save_entry(None, centre, Post, values)


def french_centre():
    """That of the demo, with no cases. Its users are `fr.doctor` and so on."""
    plan = next(plan for plan in seed.centres() if plan["centre"]["rulebook"] == "fr")
    created = create_centre(**plan["centre"])
    publish_rulebook(None, created, files.shipped("fr"), reason="")
    people = {role: {"username": f"fr.{role}", "roles": [role]} for role in plan["staff"]}
    staff = {
        role: create_user(None, created, values | {"full_name": plan["staff"][role]}, PASSWORD)
        for role, values in people.items()
    }
    shift.add_fleet(created, plan, staff)


def token(user):
    return AuthToken.objects.create(user)[1]


def row(key, *rows, **fields):
    return {"key": key, "label": {"en": key}, "rows": rows, **fields}


def rulebook_with(*rows, number="900", **fields):
    """The Belgian rulebook, with one protocol added or replaced."""
    be = files.shipped("be")
    protocol = Protocol(format=1, number=number, title={"en": "Test"}, rows=rows, **fields)
    return Rulebook(be.frame, {**be.protocols, number: protocol}.values())
