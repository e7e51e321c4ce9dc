"""Cut a text that names a crossroads into its two streets."""

import re

from .query import Query
from .vocabulary import ANDS, CORNERS, LINKS

_MAX_CUTS = 4


def cuts_of(query: Query) -> list[tuple[str, str]]:
    """Each way to read the text as two streets."""
    text, words, tokens = query.text, query.words, query.tokens
    corner = next((index for index, word in enumerate(words) if word in CORNERS), None)
    if corner is not None:
        start, end = tokens[corner][1:]
        text = text[:start] + " " * (end - start) + text[end:]
    named = [n for n, word in enumerate(words) if word not in LINKS and n != corner]
    inner = range(named[0] + 1, named[-1] + 1) if named else range(0)

    # A slash between two numbers is a house and its box.
    signs = [n for n in inner if re.search("[/&+@]", query.gap_before(n))]
    signs = [n for n in signs if not (words[n - 1].isdigit() and words[n].isdigit())]
    places = [(tokens[index - 1].end, tokens[index].start) for index in signs]
    remarked = {index for remark in query.remarks for index in remark.tokens}
    joins = [n for n in inner[:-1] if (words[n] in ANDS and n not in remarked) or n == corner]
    places = places or [(tokens[index].start, tokens[index].end) for index in joins]
    if not places and corner is not None:
        starts = [index for index in inner if query.is_type(index)] or list(inner)
        places = [(tokens[index].start, tokens[index].start) for index in starts]
    return [(text[:start], text[end:]) for start, end in places[:_MAX_CUTS]]
