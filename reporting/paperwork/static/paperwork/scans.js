// A scan is too large for the outbox: it is sent at once, or stays chosen until it can be.
import { messageOf } from "../vigie/api.js";

const TIMEOUT = 120_000;
const form = document.getElementById("scan");

async function upload() {
  if (form.file.files[0].size > form.dataset.megabytes * 2 ** 20) return form.dataset.tooLarge;
  const headers = {
    "Accept-Language": document.documentElement.lang,
    "X-CSRFToken": document.querySelector("[name=csrfmiddlewaretoken]").value,
    "X-Vigie-User": encodeURIComponent(document.body.dataset.user),
  };
  try {
    const response = await fetch(form.action, { method: "POST", headers, body: new FormData(form), signal: AbortSignal.timeout(TIMEOUT) });
    if (!response.ok) return messageOf({ answer: await response.json() });
  } catch {
    return form.dataset.failed;
  }
  form.reset();
  document.dispatchEvent(new Event("written"));
  return "";
}

form?.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  form.querySelector(".problem").textContent = await upload();
  form.ariaBusy = null;
});
