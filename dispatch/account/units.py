"""The units that were sent, how long they took, and the deadlines that were missed."""

from collections.abc import Iterator

from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch import names
from dispatch.cover import Need, cover_of
from dispatch.models import Alert, Engagement

from .reading import BREAK, Reading, because

MOST_UNITS = 4
MOST_DELAYS = 3
Kind = Alert.Kind
_LATE = (
    *(Kind.NOT_SENT, Kind.NOT_ARRIVED, Kind.NOT_DECIDED, Kind.NOT_ANSWERED, Kind.NOT_TAKEN),
    *(Kind.CALLBACK_LATE, Kind.NOT_ACCEPTED, Kind.NOT_SEEN),
)


def summary(reading: Reading) -> Iterator[str]:
    """What most complaints ask: how long help took."""
    case, start = reading.case, reading.start
    values = {"day": reading.day(start), "time": reading.time(start)}
    yield _("The centre was called on %(day)s at %(time)s.") % values
    sent = reading.engagements
    merge = case.merged_into.filter(undone_at=None).first()
    if sent:
        text = _("The first unit was sent %(delay)s after the call, at %(time)s.")
        at = sent[0].engaged_at
        yield text % {"delay": reading.delay(at), "time": reading.time(at)}
        if arrivals := [unit.on_scene_at for unit in sent if unit.on_scene_at]:
            text = _("Help was on scene %(delay)s after the call, at %(time)s.")
            yield text % {
                "delay": reading.delay(min(arrivals)),
                "time": reading.time(min(arrivals)),
            }
        else:
            yield _("No time of arrival is recorded.")
    elif not merge:
        yield _("No unit has been sent so far.") if case.is_open else _("No unit was sent.")
    if merge:
        text = _("At %(time)s it was joined to case %(case)s, which tells what was done next.")
        yield text % {"time": reading.time(merge.merged_at), "case": merge.case}


def sentences(reading: Reading) -> Iterator[str]:
    case, sent = reading.case, reading.engagements
    if sent and reading.is_discreet:
        yield _("Help was sent for the case as a whole, not only for this patient.")
    for engagement in reading.some(sent, MOST_UNITS):
        yield " ".join(_unit(reading, engagement))
    if len(sent) > MOST_UNITS:
        yield _("%(count)s units were sent in all.") % {"count": len(sent)}
    yield BREAK
    ours = {patient.pk for patient in reading.patients}
    needs = [need for need in cover_of(case).decided if need.patient_id in ours]
    late = dict.fromkeys(sentence for need in needs for sentence in _missed(reading, need))
    yield from reading.some(list(late), MOST_DELAYS)
    if reading.is_discreet:
        return
    for arrangement in reading.some(list(case.arrangements.filter(does_without=True)), 2):
        text = _("At %(time)s it was decided to do without: %(resource)s.")
        resource = names.resource(case.book, arrangement.resource)
        sentence = text % {"time": reading.time(arrangement.made_at), "resource": resource}
        yield " ".join([sentence, *because(reading.shared(arrangement.reason))])
    firsts = case.alerts.filter(kind__in=_LATE).order_by("kind", "pk").distinct("kind")
    for alert in reading.some(sorted(firsts, key=lambda alert: alert.pk), MOST_DELAYS):
        text = _("At %(time)s the supervisor was alerted: “%(alert)s”.")
        yield text % {"time": reading.time(alert.raised_at), "alert": alert.get_kind_display()}


def _unit(reading: Reading, engagement: Engagement) -> Iterator[str]:
    values = {
        "unit": engagement.unit.name,
        "kind": names.resource(reading.case.book, engagement.kind),
        "time": reading.time(engagement.engaged_at),
    }
    if arrival := engagement.on_scene_at:
        values |= {"arrival": reading.time(arrival), "delay": reading.delay(arrival)}
        text = _(
            "%(unit)s (%(kind)s) was sent at %(time)s and arrived at %(arrival)s,"
            " %(delay)s after the call."
        )
    else:
        text = _("%(unit)s (%(kind)s) was sent at %(time)s.")
    yield text % values
    if engagement.withdrawn:
        values["time"] = reading.time(engagement.since)
        if engagement.status == Engagement.Status.DIVERTED:
            yield _("This unit was diverted to another call at %(time)s.") % values
        else:
            yield _("This unit was stood down at %(time)s.") % values
            yield from because(reading.shared(engagement.reason))
    elif not reading.is_discreet or reading.patients[0].engagement_id == engagement.pk:
        yield from _transport(reading, engagement)


def _transport(reading: Reading, engagement: Engagement) -> Iterator[str]:
    hospital = engagement.hospital.name if engagement.hospital else _("not recorded")
    if left := engagement.transporting_at:
        text = _("It left for hospital (%(hospital)s) at %(time)s.")
        yield text % {"hospital": hospital, "time": reading.time(left)}
    if reached := engagement.at_hospital_at:
        if left:
            text = _("It got there at %(time)s.")
        else:
            text = _("It reached hospital (%(hospital)s) at %(time)s.")
        yield text % {"hospital": hospital, "time": reading.time(reached)}


def _missed(reading: Reading, need: Need) -> Iterator[str]:
    if need.waived or need.referral:
        return
    case, unit = reading.case, need.engagement
    values = {"resource": names.need(case.book, need.resource)}
    if need.send_by and unit and unit.engaged_at > need.send_by:
        text = _("The deadline for sending help (%(resource)s) was %(time)s: missed by %(delay)s.")
        delay = reading.delay(unit.engaged_at, need.send_by)
        yield text % (values | {"time": reading.time(need.send_by), "delay": delay})
    if need.arrive_by and unit and unit.on_scene_at and unit.on_scene_at > need.arrive_by:
        text = _("The deadline for arriving (%(resource)s) was %(time)s: missed by %(delay)s.")
        delay = reading.delay(unit.on_scene_at, need.arrive_by)
        yield text % (values | {"time": reading.time(need.arrive_by), "delay": delay})
    due = need.send_by or need.arrive_by
    if due and not unit and (case.closed_at or due < timezone.now()):
        text = _("The decision called for help (%(resource)s) by %(time)s, and none is recorded.")
        yield text % (values | {"time": reading.time(due)})
