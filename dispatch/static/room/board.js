// The board: keep it live, sound the alarm, and show the chosen case on the desk.
import { every, live, showConnection } from "../vigie/live.js";
import { carry, holdWhile } from "../vigie/reloading.js";
import { desk, focusDesk, refreshDesk } from "./desk.js";
import { drawBoard } from "./rows.js";
import { play } from "./sound.js";

const SEEN = "vigie:alarms-seen";
const board = document.getElementById("board");
const alarm = document.getElementById("alarm");
const alarmCase = document.getElementById("alarm-case");
const title = document.title;
let chosen = {};
let atStart = carry("alarms", () => atStart);
let lost = false;

const rows = () => [...board.querySelectorAll(".case")];
const seen = () => JSON.parse(sessionStorage.getItem(SEEN) ?? "[]");

function choose({ case: reference, unit }) {
  chosen = reference ? { case: reference } : { unit };
  const { caseUrl, unitUrl } = desk.dataset;
  const url = reference ? caseUrl.replace("/-/", `/${encodeURIComponent(reference)}/`) : unitUrl.replace("/0/", `/${Number(unit)}/`);
  // The last case's buttons must not stay in reach while this one is on its way.
  if (desk.dataset.url !== url) desk.replaceChildren();
  desk.dataset.url = url;
  history.replaceState(null, "", `?${new URLSearchParams(chosen)}`);
  refreshDesk();
  markChosen();
  silence(alarms().filter((row) => row.dataset.case === reference));
}

function markChosen() {
  for (const link of board.querySelectorAll(".case, .unit")) {
    const same = chosen.case ? link.dataset.case === chosen.case : chosen.unit && link.dataset.unit === chosen.unit;
    link.ariaCurrent = same ? "true" : null;
  }
}

/** Top-level cases that nobody here has looked at: those that are new, or still lack a unit. */
function alarms() {
  const all = [...board.querySelectorAll("[data-alarm]")];
  const unseen = all.filter(({ dataset }) => !seen().includes(dataset.alarm));
  return unseen.filter(({ dataset }) => "unanswered" in dataset || !atStart?.includes(dataset.alarm));
}

function silence(looked) {
  sessionStorage.setItem(SEEN, JSON.stringify([...seen(), ...looked.map((row) => row.dataset.alarm)].slice(-200)));
  showAlarm();
}

function showAlarm() {
  const [first, ...more] = alarms();
  if (first && alarm.hidden) soundAlarm(true);
  alarm.hidden = !first;
  document.title = first ? `🔴 ${alarm.firstElementChild.textContent} · ${title}` : title;
  if (!first) return;
  const text = [...first.querySelectorAll(".what > *")].map((part) => part.textContent).join(" · ");
  if (alarmCase.textContent !== text) alarmCase.textContent = text;
  Object.assign(alarmCase, { href: first.href }).dataset.case = first.dataset.case;
  document.getElementById("alarm-more").textContent = more.length ? `+${more.length}` : "";
}

function soundAlarm(isNew) {
  if (isNew || !alarm.hidden) play(880, 660, 880, 660);
}

document.getElementById("alarm-seen").addEventListener("click", () => silence(alarms().slice(0, 1)));

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-case], a[data-unit]");
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  choose(link.dataset);
  if (!event.detail) focusDesk();
});

document.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.key === "Escape") {
    (board.querySelector("[aria-current]") ?? rows()[0])?.focus();
  } else if (step && (event.target === document.body || event.target.closest("#board"))) {
    event.preventDefault();
    const all = rows();
    all[Math.max(all.indexOf(event.target) + step, 0)]?.focus();
  }
});

function showNews(problem, html) {
  showConnection(problem);
  if (problem && !lost) play(330, 220);
  lost = Boolean(problem);
  if (problem || html === undefined) return;
  const first = !atStart;
  atStart ??= [...board.querySelectorAll("[data-alarm]")].map((row) => row.dataset.alarm);
  markChosen();
  // The case that the page was opened for is being looked at.
  silence(first ? alarms().filter((row) => row.dataset.case === chosen.case) : []);
}

live(board, 1000, showNews, drawBoard);
every(4000, soundAlarm);
holdWhile(() => !alarm.hidden);

const asked = Object.fromEntries(new URLSearchParams(location.search));
if (asked.case || asked.unit) choose(asked);
if (document.getElementById("board-map")) import("./board-map.js").catch(console.error);
