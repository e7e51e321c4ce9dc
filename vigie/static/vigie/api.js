// One write to the API.
import { user } from "./storage.js";

const TIMEOUT = 8000;

export const newId = () => [...crypto.getRandomValues(new Uint32Array(3))].join("-");

/** `id` is the Idempotency-Key. `failure` is set where the server said neither yes nor no. */
export async function request({ url, method, id, body, headers }) {
  let response, answer;
  try {
    response = await fetch(url, {
      method,
      headers: {
        ...headers,
        "Content-Type": "application/json",
        "Accept-Language": document.documentElement.lang,
        "Idempotency-Key": id,
        "X-CSRFToken": document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "",
        "X-Vigie-User": encodeURIComponent(user),
      },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(TIMEOUT),
    });
    answer = await response.json();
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
