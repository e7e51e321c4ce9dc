"""The words of addresses in French, Dutch, German and English, without case or accents."""


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _short_forms(text: str) -> dict[str, str]:
    """From groups such as `avenue av ave`, each of which starts with the full word."""
    groups = [group.split() for group in text.split(",")]
    return {short: full for full, *shorts in groups for short in shorts}


LINKS = _set(
    """a au aux d de des du en et l la le les sur sous lez het t s van der den te ter ten op aan
    in the of and"""
)
# The street types that Dutch and German join to the name.
ENDINGS = _set(
    "straat laan steenweg weg plein lei dreef baan kaai dijk pad wegel singel strasse gasse platz"
)
TYPES = ENDINGS | _set(
    """rue ruelle avenue boulevard chemin chaussee place placette allee impasse route quai clos
    sentier sente square cours cour passage villa cite residence lotissement voie montee traverse
    promenade esplanade parvis mail venelle rondpoint hameau lieudit domaine rang croissant
    terrasse dreve street road"""
)
TITLES = _set(
    """general marechal docteur professeur president commandant colonel capitaine lieutenant
    sergent abbe chanoine cardinal monseigneur pere roi reine prince princesse saint sainte sint
    koning koningin prins prinses burgemeester dokter generaal pastoor arrondissement"""
)
DIRECTIONS = _set("est ouest nord sud oost west noord zuid east north south")
# After a town, these add nothing.
REGIONS = _set("france belgique belgie belgium canada quebec qc")
MONTHS = _set(
    """janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre
    januari februari maart april mei juni juli augustus september oktober november december"""
)
FIRST_NAMES = _set(
    """adolphe alain albert alexandre alfred alphonse anatole andre anne antoine aristide armand
    arthur auguste benoit bernard camille charles christian claude daniel david denis dominique
    edgar edmond edouard emile emmanuel eric ernest etienne eugene felix ferdinand fernand francis
    francois frans frederic gabriel gaston george georges gerard germaine guillaume gustave guy
    hector helene hendrik henri henry honore irene jacqueline jacques jan jean jeanne joseph jozef
    jules julien karel leon leopold louis louise luc lucie lucien marc marcel marguerite maria
    marie maurice michel nicolas olivier pablo paul pauline philippe pierre pieter raoul raymond
    rene robert roger romain simon simone suzanne theodore therese victor vincent willem yves"""
)

# These are spelt out both in the registers and in what is typed.
ABBREVIATIONS = _short_forms(
    """avenue av ave, boulevard bd bld blvd boul bvd, chemin chem, chaussee chee chss chau,
    place pl, allee all allees, impasse imp, route rte, square sq, cours crs, passage pass psg,
    residence resid, lotissement lotiss, rondpoint rpt, rang rg, faubourg fg fbg, ruelle rle,
    saint st, sainte ste, general gal gen, marechal mal, docteur dr, professeur prof,
    president pdt, commandant cdt, lieutenant lt, monseigneur mgr, straat str, laan ln,
    steenweg stwg stw, plein pln, burgemeester burg, lieudit ld, arrondissement arr"""
)
# These have several meanings, or are words too.
MAY_MEAN = {
    "r": ("rue",),
    "ch": ("chemin", "chaussee"),
    "che": ("chemin", "chaussee"),
    "al": ("allee",),
    "res": ("residence",),
    "lot": ("lotissement",),
    "pas": ("passage",),
    "ham": ("hameau",),
    "sen": ("sente", "sentier"),
    "vla": ("villa",),
    "qu": ("quai",),
    "rd": ("road",),
    "pr": ("professeur", "president", "prins"),
    "col": ("colonel",),
    "gd": ("grand",),
    "gde": ("grande",),
    "pt": ("petit", "pont"),
    "pte": ("petite", "porte"),
    "mt": ("mont",),
    "sgt": ("sergent",),
    "kon": ("koning", "koningin"),
    "sept": ("septembre",),
    "oct": ("octobre",),
    "nov": ("novembre",),
    "dec": ("decembre",),
    "mtl": ("montreal",),
    "bxl": ("bruxelles", "brussel"),
    "saint": ("sint",),
    "sint": ("saint",),
    "docteur": ("dokter", "dreef"),
    "general": ("generaal",),
    "straat": ("strasse",),
    "street": ("rue",),
    "west": ("ouest",),
    "east": ("est",),
    "north": ("nord",),
    "south": ("sud",),
}
CARDINALS = dict(
    zip(
        """deux trois quatre cinq six sept huit neuf dix onze douze treize quatorze quinze seize
        dixsept dixhuit dixneuf vingt""".split(),  # noqa: SIM905
        map(str, range(2, 21)),
        strict=True,
    )
)
# Of kings and popes: `Léopold II`, `Pie-IX`, `Jean XXIII`.
ROMAN = {
    numeral: str(value)
    for value, numeral in enumerate(
        """i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx xxi xxii
        xxiii""".split(),  # noqa: SIM905
        start=1,
    )
}
ORDINALS = _short_forms(
    """1e ier premier premiere eerste first, 2e deuxieme tweede second, 3e troisieme derde third,
    4e quatrieme vierde fourth, 5e cinquieme vijfde fifth, 6e sixieme zesde sixth, 7e septieme,
    8e huitieme, 9e neuvieme, 10e dixieme, 11e onzieme, 12e douzieme, 13e treizieme,
    14e quatorzieme, 15e quinzieme, 16e seizieme, 20e vingtieme"""
)

# A place that is named with one of these is found by the others too.
PLACE_SYNONYMS = (
    ("gare", "station"),
    ("mairie", "hotel de ville", "maison communale", "gemeentehuis", "stadhuis", "town hall"),
    ("centre hospitalier", "hopital", "chu", "clinique", "ziekenhuis", "hospital"),
    ("groupe scolaire", "ecole", "school"),
    ("maison de retraite", "ehpad", "maison de repos", "woonzorgcentrum", "wzc", "chsld"),
    ("eglise", "kerk", "church"),
    ("piscine", "zwembad"),
    ("pharmacie", "apotheek"),
    ("parc", "park"),
)
PLACE_KINDS = frozenset(
    {name for group in PLACE_SYNONYMS for name in group if " " not in name}
    | _set("college lycee stade gymnase centre magasin supermarche metro hotel restaurant")
)

# Followed by a number or a letter, these name a part of a building.
UNITS = _set(
    """bat bt batiment bloc blok gebouw building tour immeuble esc escalier cage hall entree porte
    app ap apt appt appart appartement apartment flat logement studio unite unit suite local bureau
    chambre kamer room bte boite bus box bp code digicode interphone sonnette niveau pavillon
    km pk borne cedex"""
)
FLOORS = _set("etage etg verdieping verdiep verd floor")
# These say where to go without any number.
POSITIONS = _set("rdc gelijkvloers gauche droite links rechts fond cave kelder cedex")
# These start a remark that runs on: `chez Dupont`, `en face de la pharmacie`.
REMARKS = _set(
    """chez face cote pres devant derriere proche tegenover naast bij achter nabij opposite near
    behind hauteur niveau residence batiment bat immeuble interphone sonnette portail grille"""
)
# Words that fit no address may be a town, unless one of these is among them.
SURROUNDINGS = _set(
    """maison ferme villa pavillon jardin cour garage portail grille barriere parking trottoir
    voiture vehicule magasin boutique atelier chantier bureau cafe bar restaurant ecole arret
    dehors exterieur interieur arriere etage chien huis hoeve tuin poort winkel buiten"""
)
HONORIFICS = _set("m mr mme mlle monsieur madame docteur famille mevrouw meneer sa son ses mon ma")

CORNERS = _set("angle carrefour coin croisement intersection hoek kruispunt kruising corner")
ANDS = _set("et en and x avec met")
