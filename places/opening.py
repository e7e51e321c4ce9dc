"""From a stored layer to the object that answers questions about it."""

from collections.abc import Callable

from .addresses.gazetteer import Gazetteer
from .arrays import Arrays, unpack
from .basemap.tiles import Drawing
from .entries import Defibrillator
from .layers import Layer
from .models import StoredFile
from .roads.network import Network
from .storage import fetch_arrays

_OPENERS: dict[str, Callable[[Arrays], object]] = {
    Layer.GAZETTEER: Gazetteer,
    Layer.NETWORK: Network,
    Layer.DRAWING: Drawing,
    Layer.DEFIBRILLATORS: lambda arrays: [Defibrillator(*row) for row in unpack(arrays["all"])],
}


def open_layer(file: StoredFile) -> object:
    return _OPENERS[file.name](fetch_arrays(file))
