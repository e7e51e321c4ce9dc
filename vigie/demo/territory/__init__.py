"""The demo's invented territory, written as the files that a real centre would import."""

from pathlib import Path
from typing import Any

from .building import build_territory
from .extract import write_extract
from .registers import write_register


def write_files(plan: dict[str, Any], folder: Path) -> list[Path]:
    """An address register, then an OpenStreetMap extract. One plan always gives the same bytes."""
    country = plan["centre"]["rulebook"]
    territory = build_territory(plan)
    folder.mkdir(parents=True, exist_ok=True)
    register, extract = folder / f"{country}-addresses.csv", folder / f"{country}-roads.osm.pbf"
    write_register(territory, country, register)
    write_extract(territory, extract)
    return [register, extract]
