// What this browser keeps for each person who has worked in it, under `vigie:username:kind:name`.
const memory = new Map(); // Stands in where storage is full or forbidden.
let closed = false;

export const user = document.getElementById("signed-out")?.dataset.username;

/** The reference of the case that an item's name or a URL is about, or an empty text. */
export const caseIn = (name) => name.match(/[A-Z0-9]{2,6}-[0-9]{6}-[0-9]{4,}/)?.[0] ?? "";

export function write(kind, name, value) {
  if (closed) return;
  const key = `vigie:${user}:${kind}:${name}`;
  memory.delete(key);
  try {
    if (value === null) localStorage.removeItem(key);
    else localStorage.setItem(key, value);
  } catch {
    if (value !== null) memory.set(key, value);
  }
}

function everything() {
  try {
    return new Map([...Object.entries(localStorage), ...memory]);
  } catch {
    return memory;
  }
}

/** Everyone's items of one kind, as {owner, name, value}. */
export function everyones(kind) {
  return [...everything()].flatMap(([key, value]) => {
    const [site, owner, itsKind, ...name] = key.split(":");
    return site === "vigie" && itsKind === kind ? [{ owner, name: name.join(":"), value }] : [];
  });
}

export function clearEveryones(kind) {
  for (const { owner, name } of everyones(kind)) {
    const key = `vigie:${owner}:${kind}:${name}`;
    if (!memory.delete(key)) localStorage.removeItem(key);
  }
}

export const own = (kind) => everyones(kind).filter(({ owner }) => owner === user);
export const read = (kind, name) => everything().get(`vigie:${user}:${kind}:${name}`) ?? "";

/** Whether something would be lost with this tab. */
export const isOverflowing = () => memory.size > 0;

/** After a sign-out, a page that is closing must not put anything back. */
export function close() {
  closed = true;
  memory.clear();
}

addEventListener("beforeunload", (event) => isOverflowing() && event.preventDefault());
