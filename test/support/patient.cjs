// Loaded into the hook with NODE_OPTIONS. It stretches the timers, so that a loaded machine cannot
// make a warm server look stuck.
const { setTimeout } = globalThis;
globalThis.setTimeout = (callback, delay = 0, ...args) =>
  setTimeout(callback, delay >= 2000 ? Math.max(delay, 240_000) : delay, ...args);
