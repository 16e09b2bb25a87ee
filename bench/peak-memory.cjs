// Preloaded into the hook: records the most memory that it held, with all its threads, in bytes.
if (require("node:worker_threads").isMainThread) {
  process.on("exit", () => {
    require("node:fs").writeFileSync(
      ".git/peak-memory",
      String(process.resourceUsage().maxRSS * 1024),
    );
  });
}
