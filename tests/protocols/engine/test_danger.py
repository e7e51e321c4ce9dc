import pytest

from protocols.engine import checks, files
from protocols.engine.danger import dangers_in
from protocols.engine.errors import RulebookError
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Danger
from protocols.engine.search import search


def keys(book, text):
    return [danger.key for danger in dangers_in(book, text)]


def with_dangers(book, *dangers):
    entries = tuple(Danger(key="own", label={"fr": "Danger"}, **fields) for fields in dangers)
    return Rulebook(book.frame.model_copy(update={"dangers": entries}), book.protocols.values())


@pytest.mark.parametrize(
    "text",
    [
        "ACR",
        "il ne respire plus vite venez",
        "il respir plu",
        "je ne sais pas s’il respire",
        "pas sûr qu’il respire",
        "sans pouls",
        "il ronfle et je n’arrive pas à le faire réveiller",
        "il était conscient, maintenant il n’est plus conscient",
        "inconsient AVC il y a 2 ans",
        "mijne vent asemt nie meer",
        "he isn't breathing",
        "he was talking and then collapsed",
        "ses yeux ont roulé",
        "il est en arrêt",
        "elle s’est évanouie et ne revient pas",
        "volgens mij leeft de buurman niet meer",
        "she is lying still",
        "il respirait bien, maintenant il est tout gris",
        "il est tout mou et ne respire pas bien",
        "il ne respire plus, sa femme parle normalement",
    ],
)
def test_an_arrest_is_flagged(be, text):
    assert "arrest" in keys(be, text)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "respire bien pas de fièvre",
        "ne saigne pas il respire bien",
        "pas inconscient",
        "pas de mal à respirer",
        "je ne respire plus par le nez",
        "il ne ronfle pas",
        "ma mère ne répond pas au téléphone",
        "il s’est effondré mais il est revenu à lui",
        "un AVC en 2015",
        "niet bewusteloos, ademt normaal",
        "heat stroke",
        "mon orteil est tout bleu",
        "il était tout mou, il respire normalement",
        "ineens oorpijn",
        "ma fille est tombée dans les pommes à la messe",
        "mijn man is vorig jaar overleden",
        "elle ne veut pas d’hôpital ce week-end",
        "stabbing pain, no fever or breathing problems",
    ],
)
def test_a_denied_past_or_harmless_use_raises_no_alarm(be, text):
    assert keys(be, text) == []


def test_weak_words_ask_the_question_but_leave_the_order_to_the_search(be):
    assert keys(be, "inconscient") == ["arrest"]
    assert search(be, "inconscient")[0].number == "019"
    assert search(be, "inconscient, il ronfle")[0].number == "003"


@pytest.mark.parametrize(
    ("line", "said", "not_said"),
    [
        ("peau grise/verte", "sa peau est toute verte", "peau, verte"),
        ("peau grise | teint gris", "teint gris", "peau teint"),
        ("gris + sueur*", "en sueurs, et gris", "gris"),
        ("=gris", "il est gris", "elle est grise"),
        ("pas de voix", "plus de voix", "la voix"),
        ("pas avec nous | gris", "gris", "pas de fièvre"),
        ("peau ... grise", "la peau devient vite bien grise", "peau devient vite bien trop grise"),
        ("peau…grise", "peau grise", "peau sèche, grise"),
        ("gris ! cheveux | poil", "gris, pas de cheveux", "poil tout gris"),
    ],
)
def test_how_a_line_is_written(be, line, said, not_said):
    book = with_dangers(be, {"words": {"fr": [line]}})
    assert (keys(book, said), keys(book, not_said)) == (["own"], [])


@pytest.mark.parametrize(
    ("text", "raised"),
    [
        ("gris, puis rose", False),
        ("rose, puis gris", True),
        ("gris, plus rose", True),
        ("noir, puis rose", True),
    ],
)
def test_a_later_reassurance_sets_aside_weak_words_only(be, text, raised):
    lists = {"words": "noir", "weak_words": "gris", "harmless": "... + rose"}
    book = with_dangers(be, {field: {"fr": [line]} for field, line in lists.items()})
    assert bool(keys(book, text)) == raised


@pytest.mark.parametrize("key", ["fr", "qc"])
def test_the_rulebooks_share_their_danger_words(be, key):
    belgian = {danger.key: danger for danger in be.frame.dangers}
    for danger in files.shipped(key).frame.dangers:
        for field in ("words", "weak_words", "harmless"):
            for language, lines in getattr(danger, field).items():
                assert lines == getattr(belgian[danger.key], field)[language]


def test_a_line_with_no_word_matches_nothing(be):
    lines = {"fr": ["+", "|", "*", "/", "le", "...", "!", "... + ...", "! mot"]}
    assert keys(with_dangers(be, {"words": lines, "harmless": lines}), "le + | * / mot") == []


@pytest.mark.parametrize("key", files.shipped_keys())
def test_each_rulebook_knows_an_arrest_and_a_stroke_and_exports_them(key):
    book = files.shipped(key)
    assert keys(book, "bouche de travers, puis plus de pouls") == ["arrest", "stroke"]
    for danger in book.frame.dangers:
        assert set(danger.asks) <= book.askable.keys()
        assert set(danger.protocols) <= book.protocols.keys()
    assert files.Import("export.yaml", files.export(book).encode()).frame == book.frame


def test_a_lost_reference_is_a_warning_and_the_search_goes_on():
    danger = {"asks": ["gone"], "protocols": ["99"], "words": {"fr": ["gris"]}}
    book = with_dangers(files.shipped("qc"), danger)
    found = [p for p in checks.problems(book, ()) if p.where.section == "dangers"]
    assert [(p.params["key"], p.blocks) for p in found] == [("gone", False), ("99", False)]
    assert "99" not in [protocol.number for protocol in search(book, "gris")]


def test_two_dangers_cannot_share_a_key(be):
    with pytest.raises(RulebookError, match="own appears 2 times"):
        with_dangers(be, {}, {})


@pytest.mark.parametrize(
    ("text", "danger", "first"),
    [
        ("elle a mangé un raisin, elle devient mauve, elle fait plus de bruit", "choking", "029"),
        ("pas comme d’habitude, tout drôle, il lâche sa tasse de la main", "stroke", "004"),
        ("he's not himself, not right, keeps dropping things", "stroke", "004"),
        ("ils seraient mieux sans moi", "suicide", "031"),
        ("een band rond de borst", "heart", "011"),
        ("diabétique, il raconte n’importe quoi", "hypoglycaemia", "009"),
    ],
)
def test_veiled_words_raise_their_danger_and_lead_the_search(be, text, danger, first):
    assert danger in keys(be, text)
    assert search(be, text)[0].number == first


def test_a_fit_with_odd_noises_keeps_the_arrest_in_sight(be):
    found = search(be, "he had a fit and collapsed, making funny noises")
    assert "003" in [protocol.number for protocol in found[:3]]
