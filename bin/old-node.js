// What the launcher does under a Node that is too old. The syntax here must suit such a Node.
const fs = require("fs");

module.exports = function handOver(oldest, node) {
  if (!node || !fs.existsSync(node)) {
    console.error(`tidyhook: Node ${oldest} or later is needed`);
    console.error(`  ${process.execPath} is ${process.versions.node}`);
    console.error("Put a newer Node first on PATH, and run `tidyhook install` with it.");
    process.exitCode = 2;
    return;
  }
  const child = require("child_process").spawn(node, process.argv.slice(1), { stdio: "inherit" });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"])
    process.on(signal, () => child.kill(signal));
  child.on("exit", (code) => process.exit(code === null ? 2 : code));
};
