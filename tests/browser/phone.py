"""A crew's phone, 390 px wide. It counts each tap, and each box that is typed in."""

from contextlib import contextmanager

from playwright.sync_api import expect

SIZE = {"width": 390, "height": 844}


@contextmanager
def mission(demo, book, unit_name, place, patient, age):
    """A new case for the demo's crew, on a spare unit so that no other test's mission changes."""

    def room(path, body, method=None):
        status, answer = demo.request(path, body, f"{book}.dispatcher", method)
        assert status < 300, answer
        return answer

    unit = next(unit for unit in room("units/", None)["results"] if unit["name"] == unit_name)
    reference = room("cases/", place)["reference"]
    case = f"cases/{reference}/"
    room(f"{case}patients/1/", patient, "PATCH")
    room(f"{case}answers/", {"facts": {"age": age}})
    room(f"units/{unit['id']}/", {"crew": [f"{book}.crew"]}, "PATCH")
    engagement = room(f"{case}engagements/", {"unit": unit["id"]})
    try:
        yield reference
    finally:
        over = f"{case}engagements/{engagement['id']}/stand-down/"
        demo.request(over, {"reason": "Over"}, f"{book}.doctor")
        room(f"units/{unit['id']}/", {"crew": []}, "PATCH")


class Phone:
    def __init__(self, page):
        self.page, self.actions = page, 0
        self.status = page.locator("#saving")
        page.set_viewport_size(SIZE)

    def tap(self, locator):
        self.actions += 1
        locator.tap()

    def mission(self, reference):
        return self.page.locator(f'[data-reference="{reference}"]')

    def wait_until_kept(self):
        expect(self.page.locator('#kept [data-kept="true"]')).to_be_visible()

    def open(self, reference, kind):
        self.tap(self.mission(reference).locator(f'[data-kind="{kind}"]'))
        expect(self.status).not_to_be_empty()

    def back_to_the_mission(self):
        self.page.locator("main").get_by_role("link", name="←").tap()

    def field(self, name):
        """`vitals.pulse` is that of the last entry."""
        series, _, key = name.rpartition(".")
        selector = (
            f'[data-name^="{series}."][data-name$=".{key}"]' if series else f'[data-name="{key}"]'
        )
        return self.page.locator(selector).last

    def box(self, name):
        return self.field(name).locator("input, textarea")

    def choose(self, values):
        for name, value in values.items():
            self.tap(self.field(name).locator(f'[data-value="{value}"]'))

    def type(self, values):
        for name, text in values.items():
            self.actions += 1
            self.box(name).fill(text)
            self.box(name).blur()

    def section(self, title):
        return self.page.locator("[data-section]", has=self.page.locator("h2", has_text=title))

    def press(self, name, section=None):
        within = self.section(section) if section else self.page
        self.tap(within.get_by_role("button", name=name))

    def draw(self, signer):
        canvas = self.page.locator(f'[data-signer="{signer}"] canvas')
        canvas.hover(position={"x": 30, "y": 90})
        area, mouse = canvas.bounding_box(), self.page.mouse
        mouse.down()
        for x, y in ((90, 20), (120, 110), (200, 40), (300, 80)):
            mouse.move(area["x"] + x, area["y"] + y)
        mouse.up()
