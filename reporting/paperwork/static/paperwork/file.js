// A patient's forms as this device knows them: what the server last said, then what still waits
// in the outbox. A crew's phone keeps the first part, so that it outlasts a restart.
import { keep, kept } from "../vigie/keeping.js";
import * as outbox from "../vigie/outbox.js";
import { changed } from "./sheet.js";

/** `url` is that of the file: see for_pages.py. */
export function takeFile(url, file) {
  if (file.stamp >= (kept(url)?.stamp ?? 0)) keep(url, file);
}

/** What makes an outbox entry part of a form. The outbox keeps the answer, whichever page is open. */
export const about = (url, kind, step) => ({ file: url, form: kind, step, keeps: `${url}${kind}` });

export const entriesFor = (url, kind) =>
  [...outbox.held(), ...outbox.entries()].filter(
    (entry) => entry.file === url && entry.form === kind,
  );

/** With `waiting` false, it is only what the server is known to hold. */
export function fileOf(url, kinds, waiting = true) {
  const file = kept(url);
  if (!file) return null;
  const forms = {};
  const inForce = file.others.filter((form) => !form.own);
  let { stamp } = file;
  for (const kind of kinds) {
    const stored = [file.others.find((form) => form.own && form.kind === kind), file.forms[kind]];
    let versions = stored.filter(Boolean);
    const answer = kept(`${url}${kind}`);
    if (answer?.stamp > file.stamp) {
      versions = [...versions.filter((form) => form.version < answer.version), fromAnswer(answer)];
      stamp = Math.max(stamp, answer.stamp);
    }
    if (waiting) versions = entriesFor(url, kind).reduce(replayed, versions);
    const latest = versions.at(-1);
    if (!latest) continue;
    forms[kind] = latest;
    // A signed version stands until its correction is signed in turn.
    inForce.push(...new Set([latest, versions.findLast((form) => form.signed) ?? latest]));
  }
  return { ...file, stamp, forms, inForce };
}

function fromAnswer({ kind, version, signed_at: signedAt, values, verdict }) {
  const obstacles = (signedAt && verdict.facts.obstacles) || [];
  return { kind, version, values, obstacles, signed: Boolean(signedAt), own: true };
}

function replayed(versions, entry) {
  const blank = {
    kind: entry.form,
    version: 1,
    values: {},
    obstacles: [],
    signed: false,
    own: true,
  };
  const last = versions.at(-1) ?? blank;
  const earlier = versions.slice(0, -1);
  if (entry.step === "fill" && !last.signed) {
    return [...earlier, { ...last, values: changed(last.values, entry.body.values) }];
  }
  if (entry.refusal) return versions;
  if (entry.step === "sign") {
    const signed = {
      values: entry.body.seen,
      obstacles: entry.body.obstacles,
      signed: true,
      waits: true,
    };
    return [...earlier, { ...last, ...signed }];
  }
  if (entry.step === "reopen" && last.signed) {
    return [...versions, { ...blank, version: last.version + 1, values: last.values }];
  }
  return versions;
}
