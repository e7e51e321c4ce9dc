"""What a centre's papers bear at their head: its name, its address and its logo."""

import base64
import hashlib

from accounts.models import Centre
from reporting.pdf import Heading

from . import scans
from .limits import policy_of
from .models import Logo

LOGO_MB = 2
LOGO_PIXELS = (720, 240)


def sender(centre: Centre) -> list[str]:
    lines = (line.strip() for line in policy_of(centre).letterhead.splitlines())
    return [centre.name, *filter(None, lines)]


def as_logo(content: bytes) -> Logo:
    """Not saved yet."""
    png = scans.reduced(content, ["PNG", "JPEG"], LOGO_PIXELS, "PNG")
    return Logo(hashlib.sha256(png).hexdigest(), png)


def with_logo(heading: Heading) -> Heading:
    """A stored heading names its logo by its hash. Typesetting needs the picture."""
    return heading | {"logo": encoded(heading["logo"])} if heading.get("logo") else heading


def encoded(sha256: str) -> str:
    return base64.b64encode(Logo.objects.get(pk=sha256).content).decode()
