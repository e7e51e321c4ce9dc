"""The columns of each address register."""

from typing import NamedTuple

from protocols.engine.sentences import words

from .rows import mended


class Layout(NamedTuple):
    """Where a field has several columns, the first is shown and all are searched."""

    name: str
    number: str
    streets: tuple[str, ...]
    towns: tuple[str, ...]
    latitude: str
    longitude: str
    suffix: str = ""
    # The first of these that is filled names an address that is in no street.
    hamlets: tuple[str, ...] = ()
    aliases: str = ""
    localities: tuple[str, ...] = ()
    postcode: str = ""
    postcode_digits: int = 0
    status: str = ""
    end_date: str = ""

    @property
    def required(self) -> list[tuple[str, ...]]:
        """A file must have one column of each of these groups."""
        groups = [(self.number,), self.streets, self.towns, (self.latitude,), (self.longitude,)]
        return [group for group in groups if any(group)]


def layouts(language: str) -> list[Layout]:
    languages = ("nl", "fr", "de") if language.startswith("nl") else ("fr", "nl", "de")
    return [
        Layout(
            "BAN",
            number="numero",
            suffix="rep",
            streets=("nom_voie",),
            hamlets=("nom_ld",),
            aliases="alias",
            towns=("nom_commune",),
            localities=("nom_ancienne_commune", "nom_ld"),
            postcode="code_postal",
            postcode_digits=5,
            latitude="lat",
            longitude="lon",
        ),
        Layout(
            "BAN lieux-dits",
            number="",
            streets=("nom_lieu_dit",),
            towns=("nom_commune",),
            localities=("nom_ancienne_commune",),
            postcode="code_postal",
            postcode_digits=5,
            latitude="lat",
            longitude="lon",
        ),
        Layout(
            "BAL",
            number="numero",
            suffix="suffixe",
            streets=("voie_nom", "toponyme"),
            hamlets=("lieudit_complement_nom",),
            towns=("commune_nom",),
            localities=("commune_deleguee_nom", "lieudit_complement_nom"),
            postcode="code_postal",
            postcode_digits=5,
            latitude="lat",
            longitude="long",
        ),
        Layout(
            "BeSt",
            number="house_number",
            streets=tuple(f"streetname_{code}" for code in languages),
            towns=tuple(f"municipality_name_{code}" for code in languages),
            localities=tuple(f"postname_{code}" for code in languages),
            postcode="postcode",
            postcode_digits=4,
            status="status",
            latitude="EPSG:4326_lat",
            longitude="EPSG:4326_lon",
        ),
        Layout(
            "RQA",
            number="numero_municipal",
            suffix="numero_municipal_suffixe",
            streets=("odonyme_recompose_normal",),
            towns=("nom_municipalite",),
            localities=("nom_arrondissement",),
            postcode="code_postal",
            end_date="date_fin",
            latitude="latitude",
            longitude="longitude",
        ),
    ]


def column_key(heading: str) -> str:
    """`Code postal` and `code_postal` are one column."""
    return "".join(words(mended(heading)))


def missing_columns(layout: Layout, header: list[str]) -> list[str]:
    present = set(map(column_key, header))
    return [group[0] for group in layout.required if present.isdisjoint(map(column_key, group))]


def likeness(layout: Layout, header: list[str]) -> int:
    """Most for a header that has all the columns that the layout needs."""
    missing = len(missing_columns(layout, header))
    return max(0, len(layout.required) - missing) + (0 if missing else 10)
