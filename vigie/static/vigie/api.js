// One write to the API.
import * as files from "./files.js";
import { user } from "./storage.js";

const TIMEOUT = 8000;
const FILE_TIMEOUT = 120_000;

export const newId = () => [...crypto.getRandomValues(new Uint32Array(3))].join("-");

/** A file that the device has lost is left out, and the server then says that there is none. */
async function withFile(body, attachment) {
  const data = new FormData();
  for (const [name, value] of Object.entries(body)) data.append(name, value);
  const bytes = await files.get(attachment);
  if (bytes) data.append("file", new Blob([bytes]), "file");
  return data;
}

/** A reply may give the version of a live part of the page, which then need not ask. See live.js. */
export function passOnVersion(response) {
  const [part, detail] = response.headers.get("X-Also")?.split(" ") ?? [];
  if (part) document.getElementById(part)?.dispatchEvent(new CustomEvent("version", { detail }));
}

/** `id` is the Idempotency-Key. `failure` is set where the server said neither yes nor no. */
export async function request({ url, method, id, body, headers, attachment }) {
  let response, answer;
  try {
    response = await fetch(url, {
      method,
      headers: {
        ...headers,
        ...(attachment ? {} : { "Content-Type": "application/json" }),
        "Accept-Language": document.documentElement.lang,
        "Idempotency-Key": id,
        "X-CSRFToken": document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "",
        "X-Vigie-User": encodeURIComponent(user),
      },
      body: attachment ? await withFile(body, attachment) : JSON.stringify(body),
      signal: AbortSignal.timeout(attachment ? FILE_TIMEOUT : TIMEOUT),
    });
    answer = await response.json();
    passOnVersion(response);
  } catch {
    answer = null;
  }
  // Signing in again mends any 403 but the one for a role that does not allow the write.
  if ([401, 403].includes(response?.status) && answer?.code !== "forbidden") return { failure: "signed-out" };
  if (answer?.code === "busy") return { failure: "busy" };
  if (!answer || response.status >= 500 || [408, 429].includes(response.status)) return { failure: "no-answer" };
  return { response, answer };
}

export function messageOf({ answer }) {
  const flatten = (value) => (typeof value === "string" ? [value] : Object.values(value).flatMap(flatten));
  return answer.detail ?? flatten(answer).join(" ");
}
