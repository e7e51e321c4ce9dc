"""Turn the files of an import into layers. Nothing is stored until all of them are built."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from accounts.models import Centre

from . import memory, storage
from .addresses import table
from .addresses.building import build_gazetteer
from .addresses.gazetteer import Gazetteer
from .addresses.registers import read_register
from .arrays import Arrays, pack
from .basemap.reading import read_drawing
from .basemap.tiles import Drawing
from .entries import Entry, MapError, Progress
from .files import Given, Sources, blaming
from .geometry import Position
from .layers import Layer
from .models import StoredFile
from .roads.extracts import read_extract


def _part(progress: Progress, start: float, end: float) -> Progress:
    return lambda share: progress(start + share * (end - start))


class Builder:
    """Each layer goes to a file as soon as it is built, so that only one is in memory."""

    def __init__(self, centre: Centre, folder: Path) -> None:
        self.centre, self.folder = centre, folder
        self.layers: dict[Layer, Path] = {}
        self.counts: Counter[str] = Counter()
        self.bounds: list[float] = []

    def build(self, sources: Sources, progress: Progress) -> None:
        registers_end = 0.8 if not sources.extracts else 0.3 if sources.registers else 0
        if sources.registers:
            self._read_registers(sources.registers, _part(progress, 0, registers_end))
        if sources.extracts:
            self._read_roads(sources.extracts, _part(progress, registers_end, 0.65))
            paths = [file.path for file in sources.extracts]
            drawing = read_drawing(paths, self.centre.language, _part(progress, 0.65, 0.8))
            self._keep(Layer.DRAWING, drawing)
            self._note_bounds(Drawing(drawing).bounds)
            del drawing
        memory.give_back()
        progress(0.8)
        tables = self._table(Layer.REGISTER), self._table(Layer.EXTRACT)
        gazetteer = build_gazetteer(*tables)
        self._keep(Layer.GAZETTEER, gazetteer)
        self._note_bounds(Gazetteer(gazetteer).bounds)
        progress(0.95)

    def _note_bounds(self, corners: tuple[Position, Position] | None) -> None:
        if corners and not self.bounds:
            self.bounds = [round(float(degrees), 5) for corner in corners for degrees in corner]

    def _read_registers(self, files: list[Given], progress: Progress) -> None:
        def entries() -> Iterator[Entry]:
            for done, file in enumerate(files):
                part = _part(progress, done / len(files), (done + 1) / len(files))
                with blaming(file.name):
                    yield from read_register(file.path, self.centre.language, part, self.counts)

        register = table.tabulate(entries())
        self.counts["addresses"] = table.count(register)
        self._keep(Layer.REGISTER, register)

    def _read_roads(self, files: list[Given], progress: Progress) -> None:
        try:
            extract = read_extract([file.path for file in files], self.centre.language, progress)
        except MapError as error:
            error.name = ", ".join(file.name for file in files if error.file in (None, file.path))
            raise
        self._keep(Layer.NETWORK, extract.network)
        self._keep(Layer.DEFIBRILLATORS, {"all": pack(extract.defibrillators)})
        named = table.tabulate(extract.entries)
        self._keep(Layer.EXTRACT, named)
        self.counts["roads"] = extract.roads
        self.counts["map_addresses"] = table.count(named)
        self.counts["defibrillators"] = len(extract.defibrillators)

    def _keep(self, layer: Layer, arrays: Arrays) -> None:
        self.layers[layer] = self.folder / layer
        storage.write_arrays(arrays, self.layers[layer])

    def _table(self, layer: Layer) -> Arrays | None:
        """From this import, or else from the last one that had such a file."""
        if layer in self.layers:
            return storage.read_arrays(self.layers[layer])
        stored = StoredFile.objects.filter(centre=self.centre, upload=None, name=layer).first()
        return storage.fetch_arrays(stored) if stored else None
