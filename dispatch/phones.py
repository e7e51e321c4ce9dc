import phonenumbers


def e164(typed: str, region: str) -> str:
    """The number in international form, or blank if the text is not one whole phone number."""
    try:
        number = phonenumbers.parse(typed, region)
    except phonenumbers.NumberParseException:
        return ""
    possible = phonenumbers.is_possible_number_with_reason(number)
    # The library would read letters as the keys of a keypad.
    if possible != phonenumbers.ValidationResult.IS_POSSIBLE or phonenumbers.is_alpha_number(typed):
        return ""
    return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)


def spellings(international: str) -> list[str]:
    """The digits of a number as people search for them: abroad, at home and with no prefix."""
    number = phonenumbers.parse(international)
    national = phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.NATIONAL)
    digits = phonenumbers.normalize_digits_only(national)
    return [international[1:], digits, phonenumbers.national_significant_number(number)]
