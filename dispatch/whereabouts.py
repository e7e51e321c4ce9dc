"""What is known of where a patient is: the address, the callers' phones, and how they agree."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from audit import versions
from places import hours
from places.atlas import Atlas
from places.corrections import correction_in
from places.entries import Defibrillator, Kind, Match
from places.geometry import Position, kilometres, metres
from places.layers import Layer
from places.suggesting import suggest

from .models import Call, CallerPosition, Case, Engagement
from .repeats import elsewhere

Source = Case.PositionSource
# In metres. A phone is far from a place when it is beyond this, plus twice its own radius.
# A street or a named place is wider than the one point that stands for it.
HOUSE_MARGIN = 250
MARGINS: dict[str, int] = {
    Source.NEAR_NUMBER: 500,
    Source.PLACE: 500,
    Source.STREET: 1500,
    Source.TOWN: 8000,
}
# So near to a position, an address is offered as the case's own.
BESIDE_METRES = 100
DEFIBRILLATOR_METRES = 1000
MOST = 3
# The sources of a position that did not come from the address.
_SET_APART = ("", Source.MAP, Source.PHONE)


class Nearby(NamedTuple):
    match: Match
    metres: float


class Presumed(NamedTuple):
    position: Position
    label: str


class Phone(NamedTuple):
    call: Call
    fix: CallerPosition
    near: Nearby | None
    # How far it is from the address, if that is too far for both to be right.
    gap: float | None
    is_used: bool
    # How far it has gone since the case was placed at it, if that is far.
    moved: float | None


class NearDefibrillator(NamedTuple):
    device: Defibrillator
    metres: float
    near: Nearby | None
    is_open: bool | None


def latest_fixes(case: Case) -> list[tuple[Call, CallerPosition]]:
    """One for each phone. A number that was mistyped and corrected takes its position away."""
    fixes = {fix.phone: fix for fix in case.caller_positions.all()}
    if not fixes:
        return []
    calls = {call.phone_e164: call for call in case.calls.all() if not call.detached}
    return [(call, fixes[phone]) for phone, call in calls.items() if phone in fixes]


def with_versions(cases: list[Case]) -> list[Case]:
    """Read what `sent_elsewhere` needs in one query, for cases fetched with their engagements."""
    awaiting = {case.pk: case for case in cases if any(map(_is_on_its_way, case.engagements.all()))}
    for version in Case.history.filter(id__in=awaiting).order_by("-history_id"):
        vars(awaiting[version.id]).setdefault("versions", []).append(version)
    return cases


def _is_on_its_way(engagement: Engagement) -> bool:
    return not (engagement.ended_at or engagement.arrived)


def sent_elsewhere(engagement: Engagement, case: Case) -> Case | None:
    """For a unit still on its way, the case as it last stood at another place since it left."""
    if not _is_on_its_way(engagement):
        return None
    for version in vars(case).get("versions") or case.history.order_by("-history_id"):
        then: Case = versions.as_row(version)
        apart = kilometres(then.position, case.position) or 0
        was_sent_there = version.history_date <= engagement.engaged_at
        # What was saved in the middle of typing is no place that anyone drove to.
        counts = then.position or was_sent_there
        was_corrected = then.position and not case.position and correction_in(case.address)
        if counts and (elsewhere(then, case) or was_corrected or apart * 1000 > HOUSE_MARGIN):
            return then
        if was_sent_there:
            break
    return None


def _margin(source: str) -> int:
    return MARGINS.get(source, HOUSE_MARGIN)


def gap_between(fix: CallerPosition, position: Position | None, source: str) -> float | None:
    if position is None:
        return None
    gap = metres(fix.position, position)
    return gap if gap > _margin(source) + 2 * (fix.radius or 0) else None


@dataclass(frozen=True)
class Whereabouts:
    case: Case
    atlas: Atlas

    @cached_property
    def proposals(self) -> list[Match]:
        """What an address that nobody has verified may be, or how to settle a `drift`."""
        case = self.case
        beside = [self.near.match] if self.near and self.near.metres <= BESIDE_METRES else []
        if self.drift and self._written:
            return [*beside, self._written]
        if not case.address and beside:
            return beside
        if case.has_verified_address:
            return []
        found = self._suggested or ([self._written] if self._written else [])
        if not case.address:
            found = [match for match in found if match.kind == Kind.TOWN]
        if case.position:
            found = [
                m for m in found if (m.with_details, m.position) != (case.address, case.position)
            ]
        # A town's centre is worse than any position.
        return [m for m in found if m.kind != Kind.TOWN or not case.position][:MOST]

    @property
    def likeliest(self) -> list[Match]:
        """Those of the proposals that need no list to choose from."""
        if self.near:
            return self.proposals[:2]
        return [match for match in self.proposals[:1] if match.certain]

    @cached_property
    def presumed(self) -> Presumed | None:
        """For a case with no position, the best guess. Units in no order would be worse."""
        if self.case.position:
            return None
        written = self._written
        fixes = [phone.fix for phone in self.phones if not phone.gap]
        if fixes and (written is None or written.kind == Kind.TOWN):
            return Presumed(fixes[0].position, _("Position of the caller’s phone"))
        return written and Presumed(written.position, written.label)

    @property
    def target(self) -> Position | None:
        """What travel times are measured to."""
        return self.presumed.position if self.presumed else self.case.position

    @cached_property
    def drift(self) -> float | None:
        """How far a position that was set apart lies from the address, if that is too far."""
        case = self.case
        if not (case.position and case.position_source in _SET_APART and self._written):
            return None
        drift = metres(case.position, self._written.position)
        return drift if drift > _margin(self._written.source) else None

    @cached_property
    def near(self) -> Nearby | None:
        """The address beside a position that did not come from one."""
        case = self.case
        is_apart = case.position_source in _SET_APART
        return self._nearby(case.position) if case.position and is_apart else None

    @cached_property
    def phones(self) -> list[Phone]:
        case = self.case
        return [
            Phone(
                call,
                fix,
                self._nearby(fix.position),
                gap_between(fix, *self._typed_place),
                case.position == fix.position,
                gap_between(fix, self._placed_at(fix.phone), Source.PHONE),
            )
            for call, fix in latest_fixes(case)
        ]

    @property
    def gap(self) -> float | None:
        return max((phone.gap for phone in self.phones if phone.gap), default=None)

    @property
    def phones_need_a_look(self) -> bool:
        """Whether they are all that is known, or contradict the rest."""
        is_unplaced = not (self.case.position or self.case.address)
        return is_unplaced or any(phone.gap or phone.moved for phone in self.phones)

    @property
    def knows_defibrillators(self) -> bool:
        return self.atlas.has(Layer.DEFIBRILLATORS)

    @cached_property
    def spot(self) -> Position | None:
        """Where to look for a defibrillator from. A town's centre would not do."""
        case = self.case
        phones = [p.fix for p in self.phones if not p.gap and (p.fix.radius or 0) <= HOUSE_MARGIN]
        if case.position and case.position_source not in (Source.STREET, Source.TOWN):
            return case.position
        if phones:
            return phones[0].position
        # In an arrest, nobody stops to take the suggestion.
        position, source = self._typed_place
        return None if source == Source.TOWN else position

    @cached_property
    def defibrillators(self) -> list[NearDefibrillator]:
        found = self.atlas.defibrillators(self.spot, DEFIBRILLATOR_METRES) if self.spot else []
        now = timezone.localtime(timezone=self.case.centre.zone)
        timed = [(device, away, hours.is_open(device.opening_hours, now)) for away, device in found]
        # Nobody is sent to a locked door while another is open.
        timed.sort(key=lambda each: each[2] is False)
        return [
            NearDefibrillator(device, away, self._nearby(device[:2]), is_open)
            for device, away, is_open in timed[:MOST]
        ]

    def _placed_at(self, phone: str) -> Position | None:
        """The case's position, if this phone gave it."""
        case = self.case
        sent = (fix.position for fix in case.caller_positions.all() if fix.phone == phone)
        return case.position if case.position in sent else None

    @property
    def _typed_place(self) -> tuple[Position | None, str]:
        """Where the address lies, even if nobody has taken a suggestion for it."""
        case = self.case
        if case.position and case.position_source not in (Source.PHONE, Source.TOWN):
            return case.position, case.position_source
        return (self._written.position, self._written.source) if self._written else (None, "")

    @cached_property
    def _suggested(self) -> list[Match]:
        case = self.case
        return suggest(self.atlas, case.address, case.municipality) if case.full_address else []

    @cached_property
    def _written(self) -> Match | None:
        """What the address surely is, or failing that its town."""
        found = self._suggested
        if not any(match.certain for match in found) and self.case.municipality:
            found = [m for m in self.atlas.search(self.case.municipality) if m.kind == Kind.TOWN]
        return next((match for match in found if match.certain), None)

    def _nearby(self, position: Position) -> Nearby | None:
        match = self.atlas.nearest_address(position)
        return match and Nearby(match, metres(position, match.position))
