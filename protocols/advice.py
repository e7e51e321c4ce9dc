"""What the call-taker reads out, in the order in which to say it."""

from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Prompt
from protocols.engine.triage import Proposal


def advice_for(
    book: Rulebook, numbers: list[str], proposal: Proposal, level: str | None
) -> list[Prompt]:
    """The general assessment's first line for the level leads, since it says who is coming.

    Then come the chosen protocols, what the safety net adds to them, and the general reminders.
    """

    def lines_of(*wanted: str | None) -> list[Prompt]:
        protocols = [book.protocols[number] for number in numbers if number in wanted]
        return [line for p in protocols for line in p.advice if proposal.shows(line, level)]

    chosen = lines_of(*(number for number in numbers if not book.always_applies(number)))

    def not_said(lines: list[Prompt]) -> list[Prompt]:
        return [line for line in lines if not any(_says_the_same(line, said) for said in chosen)]

    general = not_said(lines_of(book.frame.general))
    lead = [line for line in general if line.at_levels][:1]
    added = not_said(lines_of(book.frame.safety_net))
    return [*lead, *chosen, *added, *(line for line in general if line not in lead)]


def _says_the_same(one: Prompt, other: Prompt) -> bool:
    return one.text == other.text or (one.card is not None and one.card == other.card)
