// The simulated caller answers one question at a time: the one that the keyboard is on.
import { $, read, say, screen } from "../console/screen.js";
import { box, current, isInterviewShown, pointAt } from "../console/step.js";
import * as outbox from "../vigie/outbox.js";

const RETRY = 1000;
const line = $("#caller");
const words = line.dataset;
const heard = new Map();
let clicked = null;
let asking = null;

function askedField() {
  const focused = document.activeElement.closest("[data-field]:not(#step *, .at-once)");
  if (!isInterviewShown()) return clicked ?? focused;
  // A question counts as answered from its first digit, while the caller's words are still needed.
  const typedIn = $("input:focus", box)?.closest("[data-field]");
  return focused ?? typedIn ?? $('[data-field="case.complaint"]', box) ?? current();
}

function show(about, reply, isSpoken = false) {
  say($(".hint", line), about);
  say($(".reply", line), reply);
  line.classList.toggle("speaking", isSpoken);
}

function showSilence() {
  const isOver = screen.state.step.length === 0;
  const { decided } = screen.state;
  show("", isOver ? words[decided ? "end" : "decide"] : words.idle);
}

async function ask(name) {
  asking = name;
  const answer = await read(words.url, { field: name });
  if (answer) heard.set(name, JSON.parse(answer));
  if (asking !== name) return;
  if (!answer) {
    show("", words.failed);
    await new Promise((resolve) => setTimeout(resolve, RETRY));
  }
  asking = null;
  follow();
}

function follow() {
  const field = askedField();
  const name = field?.dataset.field;
  const reply = heard.get(name);
  line.dataset.about = reply ? name : "";
  const isInPlace = field?.closest('[aria-labelledby="h-place"]');
  line.classList.toggle("aside", Boolean(isInPlace && isInterviewShown() && current()));
  if (name && !reply) {
    if (asking === name) return;
    // The last answer must never stand beside the next question.
    show("", "");
    ask(name);
  } else if (reply?.words) {
    const about = reply.question || $("label", field)?.textContent;
    const who = reply.is_spoken ? words.spoken : words.noticed;
    show([who, about].filter(Boolean).join(" · "), reply.words, reply.is_spoken);
  } else {
    showSilence();
  }
  const isDone = screen.state.decided && screen.state.step.length === 0;
  $("#console button").classList.toggle("primary", Boolean(isDone));
}

// A click on a question's words asks it, without answering it.
document.addEventListener("click", ({ target }) => {
  const field = target.closest("[data-field]");
  clicked = field?.closest(".forms") ? field : null;
  if (field?.matches("#step .asked-row") && !target.closest("button")) pointAt(field);
  follow();
});
document.addEventListener("focusin", ({ target }) => {
  if (target.closest("[data-field]")) clicked = null;
  follow();
});
new MutationObserver(follow).observe(box, {
  childList: true,
  subtree: true,
  attributeFilter: ["class"],
});
outbox.listen(() => queueMicrotask(follow));
// Other pages start it only for those who work cases, and an editor may practise too.
if (!document.body.dataset.user) outbox.start();
