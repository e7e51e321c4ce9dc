import pytest

from dispatch.console.finding import MAX_RESULTS
from protocols.engine import files, sentences
from protocols.engine.search import search, words


def found(book, query):
    return [protocol.number for protocol in search(book, query)]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("il a mal à la poitrine", ["011"]),
        ("van de ladder gevallen", ["007"]),
        ("bouche de travers", ["004"]),
        ("convultions", ["015", "035"]),
        ("DOULEUR THORACIQUE", ["011"]),
        ("douleur thoraciqe", ["011"]),
        ("my husband has chest pain", ["011"]),
        ("borstpijn", ["011"]),
        ("mal à la gorge, je voudrais le médecin de garde", ["064"]),
        ("brulure", ["006"]),
        ("noya", ["028"]),
        ("verstuikt", ["033"]),
        ("arret cardiaque", ["003"]),
        ("hartstilstand", ["003"]),
        ("ma femme va accoucher", ["016"]),
        ("mon fils s'est fait mordre par un chien", ["027"]),
        ("accident de voiture sur l'autoroute", ["001"]),
        ("hij heeft een epilepsieaanval", ["015"]),
        ("elle n'arrive plus à respirer", ["010"]),
        ("pacemaker", ["008"]),
        ("AVP", ["001"]),
        ("dyspnée BPCO", ["010"]),
        ("il ronfle", ["003"]),
        ("pas de pouls", ["003"]),
        ("vomissements", ["012", "026", "059"]),
        ("alcool", ["020"]),
        ("convulsion", ["015"]),
        ("tempe", ["025"]),
        ("gliclazide", ["009"]),
        ("tétraplégique", ["025", "026"]),
        ("essouf", ["010"]),
        ("enkelbreuk", ["033"]),
        ("tombée dans les pommes", ["019"]),
        ("sous chimio, 39 de fièvre", ["075"]),
        ("pas de douleur dans la poitrine, mal au dos", ["013"]),
        ("AVC en 2015, aujourd’hui une entorse", ["033"]),
        ("033", ["033"]),
        ("11", ["011"]),
    ],
)
def test_the_right_protocol_comes_first(be, query, expected):
    assert found(be, query)[0] in expected


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("fièvre enfant", "072"),
        ("bébé de six semaines, 38,5", "070"),
        ("bébé de 8 mois avec de la fièvre", "072"),
        ("fièvre depuis 3 semaines", "026"),
        ("Lucas, 9 ans, mal au ventre", "071"),
        ("mon fils de 34 ans a mal au ventre", "012"),
        ("mal au ventre depuis 2 ans", "012"),
        ("son ventre lui fait mal", "012"),
        ("my 2 year old has a cough", "073"),
    ],
)
def test_the_age_chooses_between_protocols_for_children_and_adults(be, query, expected):
    assert found(be, query)[0] == expected


@pytest.mark.parametrize(
    ("key", "query", "expected"),
    [
        ("fr", "dlr tho", "V01"),
        ("fr", "fièvre, 50 ans", "V08"),
        ("fr", "fièvre, 2 ans", "V09"),
        ("fr", "AVP", "040"),
        ("fr", "elle accouche", "030"),
        ("fr", "ACR", "V27"),
        ("qc", "accident de char", "29"),
        ("qc", "y respire pu", "31"),
    ],
)
def test_the_other_rulebooks_know_the_same_words(key, query, expected):
    assert found(files.shipped(key), query)[0] == expected


def test_the_quick_reading_of_an_entry_agrees_with_the_full_one(be):
    entries = [t for p in be.protocols.values() for texts in p.phrases.values() for t in texts]
    for text in [*entries, "AVC l’an dernier", "cant move", "has been sick", "my son", "3m"]:
        assert sentences.texts(text) == [word.text for word in sentences.read(text)]


def test_a_long_complaint_is_read_to_its_end(be):
    assert found(be, "alors voilà je vous explique, " * 60 + "il s’est électrocuté")[0] == "014"


@pytest.mark.parametrize("key", files.shipped_keys())
def test_no_word_is_in_two_groups_of_synonyms(key):
    listed = [word for line in files.shipped(key).frame.synonyms for word in set(words(line))]
    assert len(listed) == len(set(listed))


@pytest.mark.slow
def test_each_keyword_phrase_and_title_finds_its_protocol_among_those_the_console_lists(be):
    missed = [
        (number, text)
        for number, protocol in be.protocols.items()
        if not be.always_applies(number)
        for texts in (
            *protocol.keywords.values(),
            *protocol.phrases.values(),
            *protocol.key_phrases.values(),
            protocol.title.values(),
        )
        for text in texts
        if number not in found(be, text)[:MAX_RESULTS]
    ]
    assert missed == []


@pytest.mark.parametrize("query", ["", "   ", "zzzzqqq", "?!", "000"])
def test_nonsense_finds_nothing(be, query):
    assert found(be, query) == []
