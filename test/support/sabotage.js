/** The variables that load saboteur.cjs into the hook. `orders` are those that it describes. */
export const sabotage = (orders) => ({
  NODE_OPTIONS: `--require=${import.meta.dirname}/saboteur.cjs`,
  // With one thread, the flushes end in the order they began, so a step is the same in each run.
  UV_THREADPOOL_SIZE: "1",
  ...orders,
});
