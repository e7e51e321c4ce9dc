"""What a call asks of the call-taker besides a level: first aid, actions and things to say."""

from protocols import wording
from protocols.engine.schema import Card, Condition, Prompt
from protocols.engine.triage import Proposal

from .truth import Truth


def cards_due(truth: Truth) -> list[Card]:
    """Those of the actions, then those that the console urges and that this patient needs."""
    book, expected = truth.book, truth.expected
    urged = {prompt.card for prompt in _shown(truth, expected) if prompt.when}
    keys = [book.actions[key].card for key in expected.actions]
    keys += [prompt.card for prompt in _called_for(truth) if prompt.card in urged]
    fitting = dict.fromkeys(expected.card_for(key) for key in keys if key)
    return [book.cards[key] for key in fitting]


def other_duties(truth: Truth) -> list[str]:
    """The actions, instructions and advice that have no card, in the reader's language."""
    actions = [truth.book.actions[key] for key in truth.expected.actions]
    texts = [action.label for action in actions if not action.card]
    texts += [prompt.text for prompt in _called_for(truth) if not (prompt.card or prompt.facts)]
    return list(dict.fromkeys(map(wording.text, texts)))


def _shown(truth: Truth, proposal: Proposal) -> list[Prompt]:
    book = truth.book
    protocols = [book.protocols[number] for number in book.applied(truth.script.protocols)]
    prompts = [prompt for one in protocols for prompt in one.instructions + one.advice]
    return list(filter(proposal.shows, prompts))


def _called_for(truth: Truth) -> list[Prompt]:
    shown = _shown(truth, truth.proposal)
    return [prompt for prompt in shown if _needs_a_sign(prompt.when)]


def _needs_a_sign(condition: Condition | None) -> bool:
    """One that is only an `unless` is said just in case, as adrenaline is for any sting."""
    return bool(condition and condition.keys() - {"unless"})
