// What the form comes to, worked out on the device: alarms, the radio's text, and the way to sign.
import { make } from "../vigie/unsent.js";
import { list, rules, say, word } from "./page.js";
import { radioText } from "./radio.js";
import { alarms, blanks, obstacles, problems } from "./rules.js";
import { warnings } from "./warnings.js";

const byId = (id) => document.getElementById(id);

function showLines(id, lines) {
  byId(id).hidden = !lines.length;
  list(
    byId(id).querySelector("ul"),
    lines.map((line) => make("li", {}, line)),
  );
}

function jump(name, text, className = "") {
  const button = make("button", { type: "button", className: `row ${className}` }, text);
  button.dataset.go = name;
  return button;
}

export function showConclusion(sheet, form) {
  const alarming = alarms(sheet).map(
    (name) => `${sheet.state(name)} ${sheet.fields.get(name).unit}`,
  );
  const barred = form.signed ? form.obstacles : obstacles(sheet);
  showLines("alarms", alarming);
  const reasons = barred.map((key) => rules.obstacles[key]);
  showLines("obstacles", form.signed ? [] : reasons);
  showLines("not-accepted", form.signed ? reasons : []);
  showLines("warnings", form.signed ? [] : warnings(sheet));
  if (byId("radio")) say(byId("radio"), radioText(sheet));

  const urgent = byId("urgent");
  urgent.hidden = form.signed || !(alarming.length || barred.length);
  urgent.hash = barred.length ? "obstacles" : "alarms";
  say(urgent, barred.length ? word("unacceptable") : rules.words.alarm);

  byId("unsent").hidden = !form.waits;
  if (byId("to-refusal")) byId("to-refusal").hidden = sheet.get("outcome") !== "refusal";
  byId("new-version").hidden = !form.signed;
  byId("signing").hidden = form.signed;
  const unmet = Object.entries(problems(sheet));
  list(
    byId("problems"),
    unmet.map(([name, problem]) => jump(name, problem, "problem")),
  );
  const unanswered = blanks(sheet);
  byId("blanks").hidden = !unanswered.length;
  say(byId("blanks").querySelector("strong"), String(unanswered.length));
  list(
    byId("blanks").lastElementChild,
    unanswered.map((name) => jump(name, sheet.fields.get(name).label)),
  );
  say(byId("sign"), barred.length ? word("attempt") : byId("sign").dataset.label);
}
