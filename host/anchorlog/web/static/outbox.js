// Entries that have not yet arrived. Each is kept on the phone before it is sent, and until the office has it.
// It has an id of its own, so sending it twice stores it once.

const SENDING_MS = 30_000;
const opened = new Promise((resolve, reject) => {
  const request = indexedDB.open("anchorlog-crew");
  request.onupgradeneeded = () => request.result.createObjectStore("outbox", { keyPath: "key", autoIncrement: true });
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

async function stored(use) {
  const transaction = (await opened).transaction("outbox", "readwrite", { durability: "strict" });
  const request = use(transaction.objectStore("outbox"));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

export const waiting = () => stored((outbox) => outbox.getAll());
export const forget = (item) => stored((outbox) => outbox.delete(item.key));

// `about` has its `words`, and `isBad` if it tells of too little or of a fault.
export async function keep(entry, about) {
  const id = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const after = localStorage.getItem("last-entry");
  await stored((outbox) => outbox.add({ entry: { ...entry, id, after }, ...about, pressed_ms: Date.now() }));
  localStorage.setItem("last-entry", id);
}

// In the order that they were made. It throws if the office cannot be reached or cannot store one now.
export async function sendAll() {
  for (const item of await waiting()) {
    if (item.refused) continue;
    const body = JSON.stringify({ ...item.entry, waited_ms: Date.now() - item.pressed_ms });
    const response = await fetch("entries", { method: "POST", body, signal: AbortSignal.timeout(SENDING_MS) });
    if (response.status === 400 || response.status === 413) {
      const refused = await response.text();
      await stored((outbox) => outbox.put({ ...item, refused }));
    } else if (response.ok && (await response.json()).stored === item.entry.id) {
      await forget(item);
    } else {
      throw new Error(response.status);
    }
  }
}
