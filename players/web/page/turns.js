// Lets long jobs run a few at a time, in the order they were asked for. A core stays free for the
// sound and the page.

const LANES = Math.min(Math.max((navigator.hardwareConcurrency || 2) - 1, 1), 4);

/** @type {(() => void)[]} */
const waiting = [];
let running = 0;

/**
 * @template Result
 * @param {() => Promise<Result>} job
 */
export async function inTurn(job) {
  if (running < LANES) {
    running++;
  } else {
    await new Promise((resolve) => waiting.push(() => resolve(null)));
  }
  try {
    return await job();
  } finally {
    const next = waiting.shift();
    running -= next ? 0 : 1;
    next?.();
  }
}
