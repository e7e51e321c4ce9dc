"""Searching an invented territory."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from places.entries import Kind
from tests.places.registers import entry, gazetteer_of, street

TOWNS = {
    ("Belcourt", "93140", 48.9, 2.4): [
        "Rue Jules Guesde",
        "Avenue du Général de Gaulle",
        "Rue Victor Hugo",
        "Allée de l’Espérance",
        "Rue du 8 Mai 1945",
        "Rue des 5 Ormes",
        "Boulevard Saint-Exupéry",
        "Rue Arthur Rimbaud",
        "Avenue Carnot",
        "Impasse Carnot",
        "Rue Pierre et Marie Curie",
        "Rue de Montfaucon",
        "Place de la Gare",
        "Rue de la Porte",
        "Rue Victor",
        "Rue du Vieux Moulin",
        "Rue Martin",
        "Route Nationale 4",
        "Chemin Lafontaine",
        "Av du Mal de Lattre de Tassigny",
    ],
    ("Montfaucon", "93250", 48.9, 2.6): ["Rue Victor Hugo", "Rue de Belcourt", "Rue Marin"],
    ("Montfaucon-le-Sec", "93260", 48.9, 2.8): ["Rue des Tanneurs", "Grande Rue"],
    ("Ixelles|Elsene", "1050", 50.8, 4.3): [
        "Chaussée de Wavre|Waversesteenweg",
        "Rue de l'Église|Kerkstraat",
        "Boulevard Léopold II|Leopold II-laan",
        "Avenue Léopold III",
        "Avenue Albert",
        "Avenue Albert II",
        "Place Albert Ier",
        "Quai Baudouin I",
        "Rue Henri 4",
    ],
    ("Lille", "2275", 51.2, 4.8): ["Molenstraat", "Molenweg", "Sint-Jozefslaan"],
    ("Saint-Rémi", "J0L 2L0", 45.2, -73.6): [
        "5e Avenue",
        "7e Avenue",
        "Rang 3",
        "Rang 4",
        "Rue Sherbrooke Est",
        "Rue Sherbrooke Ouest",
        "Rue Ontario Est",
        "Boulevard Pie-IX",
    ],
}
NUMBERS = [*range(1, 21), "12 bis", "14A", 120]


@pytest.fixture(scope="module")
def gazetteer():
    register = [
        house
        for (town, postcode, north, east), names in TOWNS.items()
        for index, name in enumerate(names)
        for house in street(name, town, postcode, north + index * 0.002, east, NUMBERS)
    ]
    # It starts 22 m north of 10 Rue Jules Guesde.
    register += street("Rue Blanqui", "Belcourt", "93140", 48.9003, 2.4009, [1])
    register += street("Rue du Lavoir", "Valneuf|Aubigny", "49100", 47.0, 0.0)
    register += street("Rue du Lavoir", "Valneuf|Brissac", "49200", 47.04, 0.0)
    extract = [
        entry(Kind.PLACE, "Gare de Belcourt", 48.9001, 2.401),
        entry(Kind.PLACE, "Hôtel de Ville", 48.9021, 2.401),
        entry(Kind.PLACE, "Centre Hospitalier Jean Verdier", 48.9041, 2.401),
        entry(Kind.PLACE, "Rue Jules Guesde", 48.9, 2.412),
        entry(Kind.STREET, "D 933", 48.93, 2.42),
        entry(Kind.PLACE, "Pharmacie", 48.9061, 2.401),
        entry(Kind.CROSSROADS, "Molenstraat", 51.201, 4.8, crossing=("Molenweg",)),
    ]
    return gazetteer_of(register, extract)


def label(match):
    return f"{match.address}, {match.municipality}"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("12 rue Jules Guesde Belcourt", "12 Rue Jules Guesde, Belcourt"),
        ("belcourt rue jules guesde 12", "12 Rue Jules Guesde, Belcourt"),
        ("93140 12 r guesde", "12 Rue Jules Guesde, Belcourt"),
        ("n° 12, rue J. Guesde", "12 Rue Jules Guesde, Belcourt"),
        ("12rue jules gusede", "12 Rue Jules Guesde, Belcourt"),
        ("12 jules gues", "12 Rue Jules Guesde, Belcourt"),
        ("12bis rue guesde", "12 bis Rue Jules Guesde, Belcourt"),
        ("12 B rue guesde", "12 bis Rue Jules Guesde, Belcourt"),
        ("14 a rue guesde", "14A Rue Jules Guesde, Belcourt"),
        ("3 av gal de gaulle", "3 Avenue du Général de Gaulle, Belcourt"),
        ("3 avenue degaulle", "3 Avenue du Général de Gaulle, Belcourt"),
        (
            "3 avenue du maréchal de lattre de tassigny",
            "3 Av du Mal de Lattre de Tassigny, Belcourt",
        ),
        ("3 all de lesperance", "3 Allée de l’Espérance, Belcourt"),
        ("3 bd st exupery", "3 Boulevard Saint-Exupéry, Belcourt"),
        ("3 rue artur rainbo", "3 Rue Arthur Rimbaud, Belcourt"),
        ("3 rue de montfokon belcourt", "3 Rue de Montfaucon, Belcourt"),
        ("3 ch la fontaine", "3 Chemin Lafontaine, Belcourt"),
        ("3 rue victorhugo mont", "3 Rue Victor Hugo, Montfaucon"),
        ("belc 3 rue victor hugo", "3 Rue Victor Hugo, Belcourt"),
        ("3 rue victor hugo 93250", "3 Rue Victor Hugo, Montfaucon"),
        ("3 rue de montfaucon belcourt", "3 Rue de Montfaucon, Belcourt"),
        ("montfaucon 3 rue de belcourt", "3 Rue de Belcourt, Montfaucon"),
        ("3 rue pierre et marie curie", "3 Rue Pierre et Marie Curie, Belcourt"),
        ("3 imp carnot", "3 Impasse Carnot, Belcourt"),
        ("3 grande rue", "3 Grande Rue, Montfaucon-le-Sec"),
        ("rue de la porte 12", "12 Rue de la Porte, Belcourt"),
        ("rue du 8 mai 1945", "Rue du 8 Mai 1945, Belcourt"),
        ("8 rue du 8 mai", "8 Rue du 8 Mai 1945, Belcourt"),
        ("rue du huit mai 1945 12", "12 Rue du 8 Mai 1945, Belcourt"),
        ("2 rue des cinq ormes", "2 Rue des 5 Ormes, Belcourt"),
        ("rue jules guesde", "Rue Jules Guesde, Belcourt"),
        ("douze rue guesde", "12 Rue Jules Guesde, Belcourt"),
        ("Douze bis, rue guesde", "12 bis Rue Jules Guesde, Belcourt"),
        ("dix-sept av de gaulle", "17 Avenue du Général de Gaulle, Belcourt"),
        ("bd leopold 2 12", "Boulevard Léopold II 12, Ixelles"),
        ("2 bd leopold 2", "Boulevard Léopold II 2, Ixelles"),
        ("12 bd leopold deux", "Boulevard Léopold II 12, Ixelles"),
        ("leopold 2 laan 12", "Boulevard Léopold II 12, Ixelles"),
        ("12 av leopold III", "Avenue Léopold III 12, Ixelles"),
        ("avenue albert II 12", "Avenue Albert II 12, Ixelles"),
        ("avenue albert 12", "Avenue Albert 12, Ixelles"),
        ("3 place albert 1er", "Place Albert Ier 3, Ixelles"),
        ("3 place albert I", "Place Albert Ier 3, Ixelles"),
        ("3 quai baudouin premier", "Quai Baudouin I 3, Ixelles"),
        ("3 rue henri IV", "Rue Henri 4 3, Ixelles"),
        ("120 boul pie 9", "120 Boulevard Pie-IX, Saint-Rémi"),
        ("120 pie neuf", "120 Boulevard Pie-IX, Saint-Rémi"),
        ("RD933", "D 933, Belcourt"),
        ("12 N4", "12 Route Nationale 4, Belcourt"),
        ("12 RN 4 belcourt", "12 Route Nationale 4, Belcourt"),
        ("7 5ème av", "7 5e Avenue, Saint-Rémi"),
        ("5 septième avenue st remi", "5 7e Avenue, Saint-Rémi"),
        ("3 rang 4", "3 Rang 4, Saint-Rémi"),
        ("12 3e rang J0L 2L0", "12 Rang 3, Saint-Rémi"),
        ("120 sherbrooke o", "120 Rue Sherbrooke Ouest, Saint-Rémi"),
        ("120 sherbrooke st west, St-Rémi QC", "120 Rue Sherbrooke Ouest, Saint-Rémi"),
        ("chée de wavre 12 1050", "Chaussée de Wavre 12, Ixelles"),
        ("waversestwg 12 elsene", "Chaussée de Wavre 12, Ixelles"),
        ("Kerk straat 12", "Rue de l'Église 12, Ixelles"),
        ("Kerkstr. 14a", "Rue de l'Église 14A, Ixelles"),
        ("molenstaat 3 lille", "Molenstraat 3, Lille"),
        ("st jozefslaan 3", "Sint-Jozefslaan 3, Lille"),
        ("3 rue du lavoir brissac", "3 Rue du Lavoir, Valneuf"),
        ("belcourt", "Belcourt, Belcourt"),
        ("93250", "Montfaucon, Montfaucon"),
        ("mairie belcourt", "Hôtel de Ville, Belcourt"),
        ("hopital verdier", "Centre Hospitalier Jean Verdier, Belcourt"),
        ("station belcourt", "Gare de Belcourt, Belcourt"),
        ("guesde / blanqui", "Rue Jules Guesde / Rue Blanqui, Belcourt"),
        ("angle rue guesde et rue blanqui belcourt", "Rue Jules Guesde / Rue Blanqui, Belcourt"),
        ("coin blanqui guesde", "Rue Blanqui / Rue Jules Guesde, Belcourt"),
        ("rue guesde angle rue blanqui", "Rue Jules Guesde / Rue Blanqui, Belcourt"),
        ("hoek molenstraat en molenweg", "Molenstraat / Molenweg, Lille"),
        ("Molenweg & Molenstraat, Lille", "Molenweg / Molenstraat, Lille"),
    ],
)
def test_a_clear_match_is_first_and_certain(gazetteer, text, expected):
    first = gazetteer.search(text)[0]
    assert (label(first), first.details) == (expected, "")
    assert first.certain
    assert not first.several_towns
    assert not first.number_unknown


@pytest.mark.parametrize(
    ("text", "details"),
    [
        ("12 rue guesde bat B 3e étage", "bat B 3e étage"),
        ("Bât. C, app 4, 12 rue guesde", "Bât. C, app 4"),
        ("3ème étage 12 rue guesde belcourt", "3ème étage"),
        ("rue guesde 12 bte 4", "bte 4"),
        ("rue guesde 12/4", "4"),
        ("12 rue guesde chez Mme Martin Belcourt", "chez Mme Martin"),
        ("12 rue guesde en face de la pharmacie", "en face de la pharmacie"),
        ("12 rue guesde, rez-de-chaussée, code 45A12", "rez-de-chaussée, code 45A12"),
        ("esc 2 12 rue guesde porte gauche", "esc 2, porte gauche"),
        ("12 rue guesde au 3e", "au 3e"),
        ("12 rue guesde au 3e étage 2ème porte à droite", "au 3e étage 2ème porte à droite"),
        ("rue guesde à hauteur du 12", "à hauteur"),
        ("devant le 12 rue guesde", "devant"),
        ("12 rue guesde résidence les Lilas bat C", "résidence les Lilas bat C"),
        ("12-14 rue guesde", "14"),
        ("304-12 rue guesde", "304"),
    ],
)
def test_details_come_back_as_typed(gazetteer, text, details):
    first = gazetteer.search(text)[0]
    assert (first.address, first.details, first.certain) == ("12 Rue Jules Guesde", details, True)


@pytest.mark.parametrize(
    ("text", "expected", "details"),
    [
        ("12 avenue jules guesde", "12 Rue Jules Guesde, Belcourt", ""),
        ("12 rue jules guesde montfaucon", "12 Rue Jules Guesde, Belcourt", "montfaucon"),
        ("12 rue jules guesde Trifouillis", "12 Rue Jules Guesde, Belcourt", "Trifouillis"),
        ("12 rue jules guesde 75011", "12 Rue Jules Guesde, Belcourt", "75011"),
        ("12 rue guesde chez Dupont Paris", "12 Rue Jules Guesde, Belcourt", "chez Dupont Paris"),
        ("12 rue guesde 7", "12 Rue Jules Guesde, Belcourt", "7"),
        ("12 rue guesde nord", "12 Rue Jules Guesde, Belcourt", "nord"),
        ("3 rue des tanneurs montfaucon", "3 Rue des Tanneurs, Montfaucon-le-Sec", ""),
        ("3 rue marin belcourt", "3 Rue Martin, Belcourt", ""),
        ("3 rue du moulin", "3 Rue du Vieux Moulin, Belcourt", ""),
        ("3 rue ontario oest", "3 Rue Ontario Est, Saint-Rémi", ""),
        ("3 rue gues belcourt", "3 Rue Jules Guesde, Belcourt", ""),
        ("12 rue guesde maison bleue", "12 Rue Jules Guesde, Belcourt", "maison bleue"),
        ("12 rue guesde près de Lille", "12 Rue Jules Guesde, Belcourt", "près de Lille"),
        ("3 rue jules", "3 Rue Jules Guesde, Belcourt", ""),
        ("devant la gare de belcourt", "Gare de Belcourt, Belcourt", "devant la gare"),
        ("en face de la gare", "Place de la Gare, Belcourt", "en face de la gare"),
        ("une rue guesde", "Rue Jules Guesde, Belcourt", "une"),
        ("dix douze rue guesde", "Rue Jules Guesde, Belcourt", "dix douze"),
    ],
)
def test_a_doubtful_match_is_offered_but_not_certain(gazetteer, text, expected, details):
    matches = gazetteer.search(text)
    assert (label(matches[0]), matches[0].details) == (expected, details)
    assert not any(match.certain for match in matches)


@pytest.mark.parametrize(
    "text",
    [
        *("", "   ", "🚑", "rue", "12", "12 avenue", "rue de la", "pharmacie", "qsdfgh jklm"),
        *("rue Victor Machin", "rue Paul Hugo", "12 rue Machin Belcourt", "chez Martin"),
        *("933", "933 rue Machin", "chez Jean Martin", "12 rue Tanneurx Belcourt"),
        *("ferme du Zanzibar, Belcourt", "chez Martin, Belcourt"),
        *("6e avenue", "5 6e avenue", "6e avenue 5", "3 rang 5", "8 rue du 9 mai", "12 N5"),
        *(
            "rue ontario ouest",
            "rue ontario o",
            "5 avenue Machin",
            "rue Machin en face de la pharmacie",
        ),
        *("9" * 5000, "rue " * 70, "\x00\ud800", "/ & /", "angle", "²³ ½ ٣"),
    ],
    ids=lambda text: ascii(text[:40]),
)
def test_nothing_is_offered_rather_than_a_poor_match(gazetteer, text):
    assert gazetteer.search(text) == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("3 carnot", {"3 Avenue Carnot", "3 Impasse Carnot"}),
        ("3 rue sherbrooke", {"3 Rue Sherbrooke Est", "3 Rue Sherbrooke Ouest"}),
    ],
)
def test_close_rivals_are_both_offered(gazetteer, text, expected):
    matches = gazetteer.search(text)
    assert {match.address for match in matches} == expected
    assert not any(match.certain or match.several_towns for match in matches)


def test_a_figure_that_may_be_the_king_or_the_house_is_left_to_the_call_taker(gazetteer):
    matches = gazetteer.search("avenue albert 2")
    assert {match.address for match in matches[:2]} == {"Avenue Albert 2", "Avenue Albert II"}
    assert not matches[0].certain


@pytest.mark.parametrize("text", ["12 avenue leopold II", "12 bd leopold III", "120 boul pie XI"])
def test_one_numeral_is_never_taken_for_another(gazetteer, text):
    assert not any(match.certain for match in gazetteer.search(text))


def test_a_street_of_several_towns_says_so(gazetteer):
    matches = gazetteer.search("3 rue victor hugo")[:2]
    assert {match.municipality for match in matches} == {"Belcourt", "Montfaucon"}
    assert all(match.several_towns and not match.certain for match in matches)
    assert gazetteer.search("3 rue victor hugo", limit=1)[0].several_towns


def test_a_town_after_a_remark_tells_streets_apart(gazetteer):
    first = gazetteer.search("3 rue victor hugo chez Dupont Montfaucon")[0]
    assert (first.municipality, first.details, first.certain) == ("Montfaucon", "chez Dupont", True)


def test_a_name_in_two_former_communes_is_two_streets(gazetteer):
    matches = gazetteer.search("3 rue du lavoir valneuf")
    assert {(one.locality, one.postcode) for one in matches} == {
        ("Aubigny", "49100"),
        ("Brissac", "49200"),
    }
    assert not matches[0].certain


@pytest.mark.parametrize(("number", "neighbour"), [("24", 20), ("23", 19), ("12 ter", 12)])
def test_an_unknown_number_is_placed_at_its_neighbour(gazetteer, number, neighbour):
    first = gazetteer.search(f"{number} rue guesde")[0]
    assert (first.address, first.number) == (f"{number} Rue Jules Guesde", number)
    assert first.number_unknown
    assert first.certain
    assert first.longitude == pytest.approx(2.4 + neighbour / 10_000, abs=1e-6)


def test_a_street_without_a_number_is_placed_on_the_street(gazetteer):
    first = gazetteer.search("rue guesde")[0]
    assert (first.kind, first.number, first.number_unknown) == (Kind.STREET, "", False)
    assert first.position == pytest.approx((48.9, 2.4015), abs=0.001)


def test_a_huge_number_is_no_house(gazetteer):
    first = gazetteer.search("123456789012345678901234 rue guesde")[0]
    assert (first.number, first.details, first.certain) == ("", "123456789012345678901234", False)


def test_streets_that_do_not_meet_are_no_crossroads(gazetteer):
    matches = gazetteer.search("rue jules guesde / rue arthur rimbaud")
    assert not any(match.certain or match.kind == Kind.CROSSROADS for match in matches)


def test_nearest(gazetteer):
    assert label(gazetteer.nearest((48.89995, 2.4007))) == "7 Rue Jules Guesde, Belcourt"
    assert gazetteer.nearest((48.885, 2.4)).street == "Rue Jules Guesde"
    assert gazetteer.nearest((48.88, 2.4)) is None
    assert gazetteer.nearest((float("nan"), 2.4)) is None


def test_threads_get_the_same_matches(gazetteer):
    texts = ["12 rue guesde", "kerkstr 3", "guesde / blanqui"] * 5
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(gazetteer.search, texts)) == list(map(gazetteer.search, texts))
