// Real workers made to misbehave on cue, so that no test has to win a race with the solver.
import { readFileSync } from "node:fs";
import path from "node:path";
import { SITE } from "./server.js";

/**
 * From now on, new workers pass each message for the page through `relay`. Returns the way back.
 * @param {import("./server.js").Site} site
 * @param {(message: any, post: (message: unknown) => void) => void} relay Runs in the worker.
 */
export function tamper(site, relay) {
  const loader = readFileSync(path.join(SITE, "worker-loader.js"), "utf8");
  const hook = `{ const post = self.postMessage.bind(self); self.postMessage = (message) => (${relay})(message, post); }`;
  site.overrides.set("worker-loader.js", `${hook}\n${loader}`);
  return () => site.overrides.delete("worker-loader.js");
}

/**
 * Sends the first reply and then never yields again, like a step that does not end.
 * @type {Parameters<typeof tamper>[1]}
 */
export const hangAfterOneReply = (message, post) => {
  post(message);
  while (message.Reply);
};

/**
 * Dies in place of its first reply.
 * @type {Parameters<typeof tamper>[1]}
 */
export const die = (message, post) => {
  if (message === "Ready") return post(message);
  setTimeout(() => {
    throw new Error("a worker died on cue");
  });
};
