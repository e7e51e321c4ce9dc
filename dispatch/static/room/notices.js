// The foot of every page in the room: what waits for this person, and whether the workers run.
import { every, live } from "../vigie/live.js";
import { check, knownSignedOut } from "../vigie/presence.js";
import { askHealth } from "../vigie/upgrading.js";
import { onNews, play } from "./sound.js";

const notices = document.getElementById("notices");
const workers = document.getElementById("workers");
const chime = onNews(notices, () => play(660, 880));

/** A call that rings for this very person opens its console, unless they are at work here. */
function pop() {
  const form = notices.querySelector("[data-pop]");
  const typed = [...document.querySelectorAll("main :is(input, textarea)")].some((box) => box.value !== box.defaultValue);
  if (!form || typed || document.hidden || !document.body.matches(".idle")) return;
  if (sessionStorage.getItem("vigie:popped") === form.dataset.then) return;
  sessionStorage.setItem("vigie:popped", form.dataset.then);
  location.href = form.dataset.then;
}

async function checkWorkers() {
  const health = await askHealth();
  // With no server at all, the page has a warning of its own.
  if (health) workers.hidden = health.timers === "ok" || health.database !== "ok";
}

live(notices, 1000, (problem) => {
  if ((problem === "signed-out") !== knownSignedOut()) check();
  if (problem) return;
  chime();
  pop();
});
every(4000, checkWorkers);
checkWorkers();
