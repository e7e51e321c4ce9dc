"""A truthful caller, and a call-taker who only answers what the step asks, by keyboard."""

from playwright.sync_api import Page, expect

# An adult who has nothing wrong. Any other row or yes-or-no fact is no.
WELL = {
    "facts.consciousness": "alert",
    "facts.breathing": "normal",
    "facts.circulation": "normal",
    "facts.age": "35",
    "facts.pain": "0",
    "facts.temperature": "37",
    "facts.symptom_duration": "12 h",
}
CANNOT_SAY = "?"
LETTERS = {"true": "y", "false": "n", CANNOT_SAY: "x"}
COMPLAINT = "case.complaint"

IS_SAVED = """() => {
  const saved = document.querySelector("#words").content.querySelector('[data-word="saved"]');
  return document.querySelector("#saving").textContent === saved.textContent;
}"""
READ_QUESTION = """() => {
  const field = document.querySelector('#step [data-field="case.complaint"], #step .current');
  const buttons = [...(field?.querySelectorAll(".choices button") ?? [])];
  return field && {
    name: field.dataset.field,
    digits: Object.fromEntries(buttons.map(({ value, dataset }) => [value, dataset.digit])),
  };
}"""
# The age changes the suggestions, and the list on the screen may be that of a moment before.
PLACE_AMONG_SUGGESTIONS = """async (number) => {
  const { suggest, patient } = document.querySelector("#console").dataset;
  const q = document.querySelector("#step textarea").value;
  const { html } = await (await fetch(`${suggest}?${new URLSearchParams({ q, patient })}`)).json();
  const list = new DOMParser().parseFromString(html, "text/html");
  return list.querySelector(`[data-add="${number}"]`)?.dataset.digit;
}"""


class Caller:
    """`truth` is by field name. `protocol` is the one to take among those that are suggested."""

    def __init__(self, page: Page, truth: dict[str, str] | None = None, protocol: str = "") -> None:
        self.page, self.truth, self.protocol = page, WELL | (truth or {}), protocol
        self.asked: list[str] = []

    def question(self) -> str | None:
        """The field that the step asks for, once all is saved. None when nothing is left to ask."""
        self.page.wait_for_function(IS_SAVED)
        question = self.page.evaluate(READ_QUESTION)
        return question and question["name"]

    def keys_to_press(self) -> list[str]:
        """They give the true answer to the current question."""
        question = self.page.evaluate(READ_QUESTION)
        name, digits = question["name"], question["digits"]
        if name == COMPLAINT:
            digit = self.page.evaluate(PLACE_AMONG_SUGGESTIONS, self.protocol)
            assert digit, f"protocol {self.protocol!r} is not suggested"
            match = self.page.locator(f'#step [data-add="{self.protocol}"]')
            expect(match).to_have_attribute("data-digit", digit)
            return [digit]
        value = self.truth.get(name, "false" if "false" in digits else CANNOT_SAY)
        if value in LETTERS:
            return [LETTERS[value]]
        return [digits[value]] if digits.get(value) else [*value, "Enter"]

    def answer(self, name: str) -> None:
        assert name not in self.asked, f"{name} is asked again after {self.asked}"
        self.asked.append(name)
        for key in self.keys_to_press():
            self.page.keyboard.press(key)

    def answer_until(self, wanted: str | None = None) -> None:
        """Stop at the first field whose name starts with `wanted`, or else at the end."""
        while (name := self.question()) and not (wanted and name.startswith(wanted)):
            self.answer(name)
        assert name or not wanted, f"{wanted} was never asked, only {self.asked}"
