// Files that wait in the outbox. They are too large for localStorage.
const STORE = "files";

const settled = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

async function inStore(mode, ask) {
  const opening = indexedDB.open("vigie");
  opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
  const database = await settled(opening);
  const transaction = database.transaction(STORE, mode);
  const request = ask(transaction.objectStore(STORE));
  // Only the end of the transaction says that there was room.
  await new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  }).finally(() => database.close());
  return request.result;
}

export const put = (name, bytes) => inStore("readwrite", (store) => store.put(bytes, name));
export const get = (name) => inStore("readonly", (store) => store.get(name));
export const remove = (name) => inStore("readwrite", (store) => store.delete(name));
