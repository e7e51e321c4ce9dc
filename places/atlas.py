"""A centre's map, as this process holds it in memory.

A large layer is loaded by a thread of its own. Until it is there, the one before it serves, or
none does: whoever asks says how long they can wait. So the map never holds up a call.
"""

import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import inf
from threading import Event, Lock, Thread
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from cachetools import TTLCache
from django.db import connection

from . import memory
from .entries import Defibrillator, Match
from .geometry import Position, metres
from .layers import Layer
from .models import StoredFile

if TYPE_CHECKING:
    from .addresses.gazetteer import Gazetteer
    from .basemap.tiles import Drawing
    from .roads.network import Network

logger = logging.getLogger(__name__)
# How long to wait for a layer, in seconds: where there is other work to do, and where there is not.
BRIEFLY, PATIENTLY = 0.3, 10
# Up to this size, a layer loads in less time than a thread is worth.
SMALL_BYTES = 1_000_000
RETRY_SECONDS = 10
Question = TypeVar("Question")
Found = TypeVar("Found")


class Journey(NamedTuple):
    """Both are None where an end is unknown. With no route, there is only the straight line."""

    seconds: int | None
    km: float | None

    @property
    def minutes(self) -> int | None:
        return None if self.seconds is None else max(round(self.seconds / 60), 1)

    @property
    def order(self) -> float:
        """A unit just off the map must not come last: a straight line counts at 40 km/h."""
        if self.seconds is not None:
            return self.seconds
        return inf if self.km is None else self.km * 90


@dataclass
class _Load:
    file: int
    # That of the load before it, until this one has succeeded.
    value: Any
    ended: Event = field(default_factory=Event)
    retry_at: float = inf


_loads: dict[tuple[int, str], _Load] = {}
_found: TTLCache[object, Any] = TTLCache(maxsize=1000, ttl=60)
_UNKNOWN = object()
_turn = Lock()


class Atlas:
    """Make one for each request. It costs one query, which is how a new import is noticed."""

    def __init__(self, centre_id: int, wait: float = BRIEFLY) -> None:
        layers = StoredFile.objects.filter(centre_id=centre_id, upload=None)
        self._files = {layer.name: layer for layer in layers}
        self._patience = wait

    def has(self, layer: Layer) -> bool:
        return layer in self._files

    def version(self, layer: Layer) -> int | None:
        """It changes with each import of that layer."""
        return self._files[layer].pk if self.has(layer) else None

    def is_current(self, layer: Layer) -> bool:
        """Whether what this process gives for the layer comes from the last import."""
        load = self._load(layer)
        return load is None or (load.ended.is_set() and load.retry_at == inf)

    def prepare(self) -> None:
        """Begin to load what the next call will need."""
        self._load(Layer.GAZETTEER)
        self._load(Layer.NETWORK)

    @property
    def gazetteer(self) -> "Gazetteer | None":
        found: Gazetteer | None = self._get(Layer.GAZETTEER)
        return found

    @property
    def network(self) -> "Network | None":
        found: Network | None = self._get(Layer.NETWORK)
        return found

    @property
    def drawing(self) -> "Drawing | None":
        found: Drawing | None = self._get(Layer.DRAWING)
        return found

    def search(self, text: str) -> list[Match]:
        gazetteer = self.gazetteer
        try:
            return self._remembered(gazetteer.search, text) if gazetteer else []
        except Exception:
            # The address can still be saved, and a unit sent.
            logger.exception("An address could not be searched for")
            return []

    def nearest_address(self, position: Position) -> Match | None:
        gazetteer = self.gazetteer
        return self._remembered(gazetteer.nearest, position) if gazetteer else None

    def defibrillators(self, near: Position, within: float) -> list[tuple[float, Defibrillator]]:
        """With their distance in metres, nearest first."""
        degrees = within / 111_000
        found = (
            (metres(near, (device.latitude, device.longitude)), device)
            for device in self._get(Layer.DEFIBRILLATORS) or ()
            if abs(device.latitude - near[0]) <= degrees
        )
        return sorted(pair for pair in found if pair[0] <= within)

    def journeys(
        self, place: Position | None, others: Sequence[Position | None], leaving: bool = False
    ) -> list[Journey]:
        """From each of the others to the place or, `leaving` it, from the place to each."""
        known = list(dict.fromkeys(other for other in others if other))
        if place is None or not known:
            return [Journey(None, None) for _other in others]
        seconds: dict[Position, int | None] = {}
        if network := self.network:
            route = network.seconds_from if leaving else network.seconds_to
            try:
                seconds = dict(zip(known, route(place, known), strict=True))
            except Exception:
                # A unit can still be sent by the straight line.
                logger.exception("Travel times could not be worked out")
        return [
            Journey(seconds.get(other), metres(place, other) / 1000)
            if other
            else Journey(None, None)
            for other in others
        ]

    def _remembered(self, ask: Callable[[Question], Found], question: Question) -> Found:
        """Pages that poll put the same questions to the gazetteer every second."""
        key = self.version(Layer.GAZETTEER), self.is_current(Layer.GAZETTEER), question
        with _turn:
            found: Found = _found.get(key, _UNKNOWN)
        if found is _UNKNOWN:
            found = ask(question)
            with _turn:
                _found[key] = found
        return found

    def _get(self, layer: Layer) -> Any:
        load = self._load(layer)
        if load is None:
            return None
        began = time.monotonic()
        load.ended.wait(self._patience)
        self._patience = max(self._patience - (time.monotonic() - began), 0)
        return load.value

    def _load(self, layer: Layer) -> _Load | None:
        file = self._files.get(layer)
        if file is None:
            return None
        with _turn:
            last = _loads.get((file.centre_id, layer))
            # A request that began before an import must not bring the old layer back.
            if last and last.file >= file.pk and time.monotonic() < last.retry_at:
                return last
            load = _loads[file.centre_id, layer] = _Load(file.pk, last and last.value)
        if file.size <= SMALL_BYTES:
            _fill(load, file)
        else:
            Thread(target=_fill_and_disconnect, args=(load, file), daemon=True).start()
        return load


def _fill(load: _Load, file: StoredFile) -> None:
    try:
        # NumPy and SciPy would slow every command, and every worker of a centre with no map.
        from .opening import open_layer

        load.value = open_layer(file)
    except Exception:
        logger.exception("The map layer %s could not be loaded", file.name)
        load.retry_at = time.monotonic() + RETRY_SECONDS
    finally:
        load.ended.set()


def _fill_and_disconnect(load: _Load, file: StoredFile) -> None:
    try:
        _fill(load, file)
    finally:
        connection.close()
        memory.give_back()
