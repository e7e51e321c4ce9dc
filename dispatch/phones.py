"""Read a phone number as a person types it or a telephone system sends it."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import unquote

import phonenumbers
from django.utils.translation import gettext as _
from phonenumbers import PhoneNumber, PhoneNumberFormat, ValidationResult

# These dial one another with ten digits, but each has a country code of its own.
_FRENCH_PLAN = ("FR", "RE", "YT", "GP", "BL", "MF", "MQ", "GF", "PM")
_OVERSEAS = {
    "262": "((?:26[239]|639(?!98)|69[23])[0-9]{6})",
    "508": "508([0-9]{6})",
    "590": "((?:590|69[01])[0-9]{6})",
    "594": "((?:594|694)[0-9]{6})",
    "596": "((?:596|69[67])[0-9]{6})",
}
# The French regulator keeps this range for fiction. The library does not know it.
_FICTION = re.compile(r"\+3363998[0-9]{4}")
_URI = re.compile(r"\b(?:sips?|tel):([^@>]*)", re.IGNORECASE)
_EXTENSION = re.compile(
    r"(?:\b|(?<=[0-9]))(?:poste|post|pst|p|ext|extension|x|toestel|tst|interne?|int)"
    r"[ .:=]*(?:n[o°] ?)?([0-9]{1,6})\b|[#,] ?([0-9]{1,6})$",
    re.IGNORECASE,
)
# One run of digits, with perhaps a remark before or after it, such as "(daughter)" or "room 12".
_NUMBER = re.compile(r"[^0-9+]*(\+?[0-9 ()./-]*[0-9])(?:[ ,;)(-]+[^\W\d].*|\W*)")
_RUN = re.compile(r"0*[0-9]0*|0*([0-9])\1+")
# ANONYMOUS, RESTRICTED, UNAVAILABLE and UNKNOWN on a keypad, as some carriers send them.
_WITHHELD = ("266696687", "7378742833", "86282452253", "8656696")
_MADE_UP = ("123456789", "1234567890")
SHORTEST = 6


class Reading(NamedTuple):
    """`e164` is blank where the text does not have the shape of one number."""

    e164: str = ""
    extension: str = ""
    # As they were typed. Blank for a placeholder.
    digits: str = ""
    # Whether it is also in a range that is known to be in use.
    is_valid: bool = False


def read(typed: str, region: str) -> Reading:
    text, extension = _without_extension(_plain(typed))
    found = _NUMBER.fullmatch(text)
    digits = re.sub("[^0-9]", "", found[1]) if found else ""
    if not found or _RUN.fullmatch(digits) or digits in (*_WITHHELD, *_MADE_UP):
        return Reading()
    number = _parsed(found[1], digits, region)
    if number and _RUN.fullmatch(str(number.national_number)):
        return Reading()
    if not (number and _is_well_formed(number)):
        return Reading("", extension, digits)
    international = phonenumbers.format_number(number, PhoneNumberFormat.E164)
    is_valid = phonenumbers.is_valid_number(number) or bool(_FICTION.fullmatch(international))
    return Reading(international, extension, digits, is_valid)


def e164(typed: str, region: str) -> str:
    """The number in international form, or blank if the text is not one whole phone number."""
    return read(typed, region).e164


@lru_cache(maxsize=20_000)
def match_key(typed: str, region: str) -> str:
    """What two calls from one phone share, even if its number is not valid. It may be blank."""
    number = read(typed, region)
    return number.e164 or (number.digits if len(number.digits) >= SHORTEST else "")


def warning(typed: str, region: str) -> str:
    if not typed.strip() or read(typed, region).is_valid:
        return ""
    return _("Not a valid number; kept as typed. Check it. A foreign number starts with +.")


def as_understood(typed: str, region: str) -> str:
    number = read(typed, region)
    if number.e164 and number.extension:
        return _("%(e164)s, extension %(extension)s") % number._asdict()
    return number.e164


def spellings(international: str) -> list[str]:
    """The digits of a number as people search for them: abroad, at home and with no prefix."""
    number = phonenumbers.parse(international)
    national = phonenumbers.format_number(number, PhoneNumberFormat.NATIONAL)
    digits = phonenumbers.normalize_digits_only(national)
    return [international[1:], digits, phonenumbers.national_significant_number(number)]


def _plain(typed: str) -> str:
    """Without the marks that pasted text brings, or the wrapping of a `sip:` or `tel:` address."""
    characters = (
        "-" if unicodedata.category(character) == "Pd" else character
        for character in unicodedata.normalize("NFKC", typed)
        if unicodedata.category(character) != "Cf"
    )
    text = " ".join("".join(characters).split())
    if uri := _URI.search(text):
        number, *parameters = unquote(uri[1]).split(";")
        return " ".join([number, *(p for p in parameters if p.lower().startswith("ext="))])
    return text.partition("@")[0]


def _without_extension(text: str) -> tuple[str, str]:
    found = _EXTENSION.search(text)
    if not found or not re.search("[0-9]", text[: found.start()]):
        return text, ""
    return (text[: found.start()] + text[found.end() :]).strip(), found[1] or found[2]


def _parsed(text: str, digits: str, region: str) -> PhoneNumber | None:
    dialled = f"+{digits}" if text.startswith("+") else digits
    # Some exchanges put +33 before an overseas number, or leave out the + before its own code.
    for country, number in _OVERSEAS.items():
        at_home = f"|0?|{country}|0033" if region in _FRENCH_PLAN else ""
        if overseas := re.fullmatch(rf"(?:\+33{at_home}){number}", dialled):
            text = f"+{country}{overseas[1]}"
    if region in _FRENCH_PLAN and re.fullmatch("0[1-7][0-9]{8}", dialled):
        region = "FR"
    try:
        return phonenumbers.parse(text, region)
    except phonenumbers.NumberParseException:
        return None


def _is_well_formed(number: PhoneNumber) -> bool:
    """The library groups the digits only of a number whose length suits its first digits."""
    if phonenumbers.is_possible_number_with_reason(number) != ValidationResult.IS_POSSIBLE:
        return False
    is_grouped = not phonenumbers.format_number(number, PhoneNumberFormat.NATIONAL).isdecimal()
    return is_grouped or phonenumbers.is_valid_number(number)
