"""Recognise a scan by its bytes, since a name or a declared type can say anything."""

import io

import pi_heif
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

MAX_MB = 10
MAX_MEGAPIXELS = 64
# A converted photo is reduced to this many pixels a side, which still shows small print.
LONGEST_SIDE = 3000
# By type: its extension, how a file starts, and the mark that a whole one has.
FILE_TYPES = {
    "application/pdf": ("pdf", b"%PDF-", b"%%EOF"),
    "image/jpeg": ("jpg", b"\xff\xd8\xff", b"\xff\xd9"),
    "image/png": ("png", b"\x89PNG\r\n\x1a\n", b"IEND"),
}

pi_heif.register_heif_opener()


def read(content: bytes) -> tuple[str, bytes]:
    """Its media type, and what is stored. Few programs open HEIC, so that becomes a JPEG."""
    if len(content) > MAX_MB * 2**20:
        message = _("The file is larger than the limit of %(limit)s MB.")
        raise ValidationError({"file": message % {"limit": MAX_MB}})
    for media_type, (_extension, start, end) in FILE_TYPES.items():
        if content.startswith(start):
            if end not in content:
                raise ValidationError({"file": _("This file is cut short. Save it again.")})
            return media_type, content
    if not pi_heif.is_supported(content):
        raise ValidationError({"file": _("Attach a PDF, or a photo in JPEG, PNG or HEIC.")})
    try:
        return "image/jpeg", reduced(content, ["HEIF"], (LONGEST_SIDE, LONGEST_SIDE), "JPEG")
    except ValidationError as error:
        raise ValidationError({"file": error}) from None


def reduced(content: bytes, formats: list[str], size: tuple[int, int], wanted: str) -> bytes:
    """A picture, upright and no larger than `size`, with none of its metadata."""
    try:
        with Image.open(io.BytesIO(content), formats=formats) as opened:
            if opened.width * opened.height > MAX_MEGAPIXELS * 10**6:
                raise Image.DecompressionBombError
            picture = ImageOps.exif_transpose(opened).convert("RGB" if wanted == "JPEG" else "RGBA")
    except Image.DecompressionBombError:
        message = _("The picture is larger than the limit of %(limit)s megapixels.")
        raise ValidationError(message % {"limit": MAX_MEGAPIXELS}) from None
    except (OSError, ValueError, EOFError, SyntaxError, RuntimeError):
        raise ValidationError(_("This picture cannot be read. Save it again.")) from None
    picture.thumbnail(size)
    picture.info.clear()
    output = io.BytesIO()
    picture.save(output, wanted, quality=88)
    return output.getvalue()
