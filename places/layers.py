"""The parts in which a centre's map is stored."""

from enum import StrEnum


class Layer(StrEnum):
    # These two are kept so that either kind of file can be replaced without the other.
    REGISTER = "register"
    EXTRACT = "extract"
    # What web processes load.
    GAZETTEER = "gazetteer"
    NETWORK = "network"
    DRAWING = "drawing"
    DEFIBRILLATORS = "defibrillators"
