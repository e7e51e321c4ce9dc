"""What the schema's fields are called on screen. One that is not listed goes by its own name."""

from django.utils.translation import gettext_lazy as _

from .engine import schema

LABELS = {
    "actions": _("Actions"),
    "advice": _("Advice to the caller"),
    "after": _("Callback after"),
    "age_groups": _("Words that suggest an age"),
    "also_when": _("It also holds when"),
    "asked_itself": _("Always asked by its own question"),
    "asked_under": _("Asked under these protocols"),
    "asks": _("Asked at once"),
    "at_levels": _("Only at these levels"),
    "avoid_levels": _("Levels that it should not end in"),
    "capabilities": _("Hospital capabilities"),
    "capability": _("Hospital capability needed"),
    "card": _("First-aid card"),
    "cards": _("First-aid cards"),
    "choices": _("Choices"),
    "codes": _("Incident codes"),
    "colour": _("Colour"),
    "complaint": _("Fact that holds the complaint"),
    "conditions": _("Conditions"),
    "dangers": _("Danger words"),
    "deadline": _("With the patient within"),
    "description": _("Description"),
    "diagnoses": _("ICD-10 codes to suggest"),
    "does_without": _("The resource is then no longer awaited"),
    "examples": _("Example calls"),
    "exception": _("Exception"),
    "facts": _("Facts"),
    "family": _("One of this family is enough"),
    "for_crew": _("What the crew needs to know"),
    "front_line": _("Front line"),
    "general": _("General assessment"),
    "guidance": _("Guidance that it rests on"),
    "harmless": _("Harmless uses of these words"),
    "heading": _("Heading"),
    "hint": _("Hint"),
    "holding": _("Rows that must hold"),
    "holds_in_doubt": _("Holds if the caller cannot say"),
    "implied_by": _("Implied by"),
    "if_distant": _("If it is far off"),
    "incident": _("Hub Santé incident code"),
    "indication": _("Indication"),
    "instead": _("If none is free"),
    "instructions": _("Instructions to the operator"),
    "key": _("Short name"),
    "key_phrases": _("Words that outweigh a symptom"),
    "keywords": _("Keywords"),
    "label": _("Wording"),
    "languages": _("Languages"),
    "last_resort": _("Level when no row fits"),
    "level": _("Level"),
    "levels": _("Levels"),
    "lines": _("Phone lines"),
    "maximum": _("Maximum"),
    "metronome": _("Metronome"),
    "minimum": _("Minimum"),
    "motive": _("Hub Santé reason code"),
    "needs_review": _("Awaits medical review"),
    "no_queue": _("The call ends here, in no queue"),
    "not_holding": _("Rows that must not hold"),
    "notes": _("Points for the medical director"),
    "notice": _("Notice"),
    "number": _("Number"),
    "offer_first": _("Offered to the regulation first"),
    "offer_wait": _("Engaged with no answer after"),
    "offer_when": _("Offered to the regulation when"),
    "opening": _("Opening questions"),
    "otherwise": _("Otherwise"),
    "own_judgement": _("The call-taker judges this, and does not read it out"),
    "phrases": _("Callers’ own words"),
    "points": _("Points"),
    "preparation": _("Preparation"),
    "protocols": _("Chosen protocols"),
    "question": _("Spoken question"),
    "questions": _("Questions"),
    "queue": _("Queue"),
    "refer": _("Go on with protocol"),
    "asks_again": _("Ask again if this appears during the call"),
    "implies": _("A tick also means, in the general assessment"),
    "related": _("Complete with"),
    "replaces": _("Replaces this card"),
    "resources": _("Resources"),
    "review": _("Point for the medical director"),
    "risk": _("What is at stake in this point"),
    "rows": _("Rows"),
    "safety_net": _("Safety net"),
    "scale": _("Scale"),
    "send_within": _("Send within"),
    "shortcut": _("Keyboard shortcut"),
    "special_cases": _("Special cases"),
    "start": _("From this value"),
    "steps": _("Steps"),
    "filled_from": _("Filled in from"),
    "sum_of": _("Adds up"),
    "synonyms": _("Words that mean the same"),
    "take_within": _("Take within"),
    "text": _("Wording"),
    "title": _("Title"),
    "type": _("Type"),
    "typical_age": _("Typical age"),
    "unclear": _("The row for an unclear situation"),
    "under_age": _("For patients younger than"),
    "unclear_level": _("Level for an unclear situation, if no row is named"),
    "unit": _("Unit of measure"),
    "vehicle_type": _("Hub Santé vehicle type"),
    "weak_phrases": _("Words that only hint at it"),
    "weak_words": _("Words that only raise the question"),
    "when": _("Condition"),
    "words": _("Words"),
}

_LINES = _("One a line.")
_TIME = _("For example 10 min or 2 h.")
_END = _("For a number or a length of time.")
HINTS: dict[tuple[type, str], object] = {
    (schema.Row, "when"): _("If it is true, the row holds. If it is false, the row is not asked."),
    (schema.Row, "also_when"): _(
        "If it is true, the row holds. If it is false, it is still asked."
    ),
    (schema.Row, "level"): _("Leave the outcome empty for a group that has rows beneath it."),
    (schema.Row, "resources"): _("Sent at once, besides those of the level."),
    (schema.Row, "codes"): _LINES,
    (schema.Row, "heading"): _("Only a title over the rows beneath it. Nobody has to answer it."),
    (schema.Row, "otherwise"): _("Holds when nothing else in its group does."),
    (schema.Row, "exception"): _("A confirmed exception sets the vital signs aside."),
    (schema.Row, "asked_under"): _(
        "A red flag holds under any protocol. It is also asked once part of its condition is true."
    ),
    (schema.Row, "guidance"): _("One source a line, with its address."),
    (schema.Row, "question"): _(
        "One question that is answered yes or no, where yes is the worrying answer."
        " With none, the facts of its condition are asked."
    ),
    (schema.Frame, "unclear"): _("It holds when “cannot say” leaves an urgent row open."),
    (schema.Frame, "last_resort"): _("Proposed once every row has been ruled out."),
    (schema.Protocol, "for_crew"): _("Asked last, when the level is urgent."),
    (schema.Fact, "asked_itself"): _(
        "For a figure that the rows’ questions leave out, such as the pain score."
    ),
    (schema.Row, "holds_in_doubt"): _(
        "In its condition, a fact that the caller cannot give counts as met."
    ),
    (schema.Fact, "question"): _("One question, in the words that the call-taker says."),
    (schema.Frame, "opening"): _("The facts that every call starts with, in this order."),
    (schema.Frame, "complaint"): _("A text. It is asked until a protocol is chosen."),
    (schema.Prompt, "when"): _("Shown only while this is true. With no condition, always."),
    (schema.Prompt, "facts"): _("The fields shown beside it."),
    (schema.Protocol, "keywords"): _LINES,
    (schema.Protocol, "phrases"): _LINES,
    (schema.Protocol, "key_phrases"): _(
        "One a line. A cause or a setting that decides the protocol, whatever the symptom."
    ),
    (schema.Protocol, "weak_phrases"): _LINES,
    (schema.Protocol, "under_age"): _("It only orders the search. For example 3 months."),
    (schema.Frame, "synonyms"): _("One group a line: single words, in any language."),
    (schema.AgeGroup, "words"): _LINES,
    (schema.Danger, "asks"): _("Facts or rows, in the order in which they are asked."),
    (schema.Danger, "protocols"): _("The search puts these first."),
    (schema.Danger, "words"): _(
        "One a line. Write / between words that can replace each other, | between phrases that"
        " can, + between parts that must all be said, and * for any ending."
    ),
    (schema.Danger, "weak_words"): _("They ask the same, but put no protocol first."),
    (schema.Danger, "harmless"): _("Words that are part of one of these raise no alarm."),
    (schema.Example, "level"): _("Nothing can be published while the call gets another level."),
    (schema.Level, "key"): _("As it is shown on screen, such as 3 or P1. It cannot change later."),
    (schema.Level, "send_within"): _TIME,
    (schema.Level, "deadline"): _TIME,
    (schema.Level, "take_within"): _TIME,
    (schema.Resource, "offer_wait"): _TIME,
    (schema.Action, "after"): _TIME,
    (schema.Resource, "instead"): _("Best first."),
    (schema.Fact, "minimum"): _END,
    (schema.Fact, "maximum"): _END,
    (schema.Fact, "sum_of"): _("For a score."),
    (schema.Fact, "filled_from"): _("For a yes-or-no fact. A person’s own answer is kept."),
    (schema.Fact, "implied_by"): _(
        "Until it is answered, the safety net takes it as yes when one of these protocols is chosen"
        " or one of these rows holds."
    ),
    (schema.Card, "special_cases"): _("Shown beside the steps, so that they delay no other call."),
    (schema.Card, "when"): _(
        "While this is true, the card is used in place of the one it replaces."
    ),
    (schema.Frame, "safety_net"): _("The protocol of red flags, which applies to every call."),
    (schema.Card, "metronome"): _("Beats a minute, from 30 to 200."),
    (schema.Frame, "languages"): _("Two-letter codes, with commas between them."),
    (schema.Entry, "motive"): _("The code, then its label: M03.06 Douleur thoracique."),
    (schema.Entry, "incident"): _("The code, then its label: C02.10.00 Noyade."),
    (schema.Named, "key"): _("What other programs know it by. Leave it empty to have one made."),
}

OPTIONS = {
    "boolean": _("Yes or no"),
    "choice": _("Choice"),
    "number": _("Decimal number"),
    "integer": _("Whole number"),
    "duration": _("Age or length of time"),
    "text": _("Free text"),
    "score": _("Score"),
    "code": _("Typed code"),
    "life": _("A life may depend on it"),
    "level": _("It can change a level"),
    "wording": _("Wording only"),
    "commune_smur": _("The commune: its station hosts a SMUR"),
}

REFERS_TO = {
    "actions": "actions",
    "asked_under": "protocols",
    "asks": "askable",
    "at_levels": "levels",
    "avoid_levels": "levels",
    "capability": "capabilities",
    "card": "cards",
    "complaint": "facts",
    "facts": "facts",
    "for_crew": "facts",
    "general": "protocols",
    "holding": "nodes",
    "implied_by": "sources",
    "instead": "resources",
    "last_resort": "levels",
    "level": "levels",
    "not_holding": "nodes",
    "offer_first": "resources",
    "opening": "facts",
    "protocols": "protocols",
    "refer": "protocols",
    "implies": "signs",
    "asks_again": "facts",
    "related": "protocols",
    "replaces": "cards",
    "resources": "resources",
    "safety_net": "protocols",
    "sum_of": "facts",
    "unclear": "signs",
    "unclear_level": "levels",
}
"""The fields that hold keys, and what they are the keys of."""

DURATIONS = ("after", "deadline", "offer_wait", "send_within", "take_within")
AGES = ("typical_age", "under_age")


def label(name: str) -> str:
    return str(LABELS.get(name) or name.replace("_", " ").capitalize())


def hint(shape: type[schema.Entry], name: str) -> str:
    return str(next((HINTS[base, name] for base in shape.__mro__ if (base, name) in HINTS), ""))
