"""For the browser tests of the map."""

from urllib.request import urlopen


def drawn_pixels(area):
    """A script that is true once a tile in the area shows more than its background."""
    return f"""() => [...document.querySelectorAll("{area} canvas.leaflet-tile")].some((tile) => {{
      const {{ data }} = tile.getContext("2d").getImageData(0, 0, tile.width, tile.height);
      return new Set(new Uint32Array(data.buffer)).size > 10;
    }})"""


def track(admin, unit, latitude, longitude):
    """Issue a unit's token as an administrator would, and report a position as its tracker."""
    admin.goto("/admin/dispatch/unit/")
    admin.locator("tr", has_text=unit).get_by_role("link", name="Set up").click()
    admin.locator('[name="issue"]').click()
    address = admin.locator("#tracker-address").text_content()
    with urlopen(f"{address}&lat={latitude}&lon={longitude}") as response:
        assert response.status == 200
