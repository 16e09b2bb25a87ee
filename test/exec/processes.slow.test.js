import { spawn } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { testWith } from "../support/needs.js";
import { repositoryWith, shell, TIDYHOOK, until } from "../support/repository.js";

/** Runs the hook on a terminal. `type` sends keys to it. */
function onTerminal(repo) {
  const child = spawn("script", ["-qec", `exec node ${TIDYHOOK} pre-commit`, "/dev/null"], {
    cwd: repo.root,
    env: repo.env,
  });
  let output = "";
  child.stdout.on("data", (chunk) => (output += chunk));
  const ended = new Promise((resolve) =>
    child.on("close", (status) => resolve({ status, output })),
  );
  return { type: (keys) => child.stdin.write(keys), output: () => output, ended };
}

/** As on macOS. */
const NO_PROC = `
  const fs = require("fs");
  for (const name of ["existsSync", "readFileSync", "readdirSync", "readlinkSync"]) {
    const real = fs[name];
    fs[name] = (file, ...rest) => real(/^\\/proc\\b/.test(file) ? "/no/such/file" : file, ...rest);
  }`;

testWith("script", "ps")("with no /proc, progress is shown, and orphans are stopped", async () => {
  const repo = repositoryWith({ slow: { run: shell(STUBBORN) } }).stage({ a: "" });
  const { type, output, ended } = onTerminal(repo.preloading(NO_PROC));
  await until(() => output().includes("waiting for slow") && repo.exists("../home/pids"));
  type("\x03");
  expect((await ended).status).toBe(130);
  for (const pid of repo.disk("../home/pids").trim().split("\n"))
    await until(() => !repo.isRunning(pid));
});

testWith("script")("a tool can ask on the terminal", async () => {
  const repo = repositoryWith({
    ask: { run: shell('read -r answer </dev/tty && [ "$answer" = yes ]') },
  });
  const { type, ended } = onTerminal(repo.stage({ a: "" }));
  type("yes\n");
  expect((await ended).status).toBe(0);
});

/** Both children ignore Ctrl-C, and the parent of the first has exited. */
const STUBBORN =
  'trap "" INT HUP; (sleep 600 & echo $! >"$HOME/new"); sleep 600 & echo $! >>"$HOME/new"; mv "$HOME/new" "$HOME/pids"; wait';

testWith("script", "ps").each([
  ["Ctrl-C", "\x03", "10m", 130],
  ["timeout", "", "3s", 2],
])("on a terminal, %s stops a tool with its children", async (_, keys, timeout, status) => {
  const repo = repositoryWith({ x: { run: shell(STUBBORN), timeout } }).stage({ a: "" });
  const { type, ended } = onTerminal(repo);
  await until(() => repo.exists("../home/pids"));
  type(keys);
  expect((await ended).status).toBe(status);
  for (const pid of repo.disk("../home/pids").trim().split("\n"))
    await until(() => !repo.isRunning(pid));
});

test.each(["lint", "format"])(
  "a %s command that has exited is finished, and its daemon lives on",
  (kind) => {
    const repo = repositoryWith({
      x: { include: "a", [kind]: shell('tr a b; sleep 600 & echo $! >"$HOME/pid"') },
    });
    repo.stage({ a: "a\n" }).commit();
    const pid = Number(repo.disk("../home/pid"));
    onTestFinished(() => process.kill(pid));
    expect({ committed: repo.committed("a"), isRunning: repo.isRunning(pid) }).toEqual({
      committed: kind === "format" ? "b\n" : "a\n",
      isRunning: true,
    });
  },
);

test("a cache directory that is mounted noexec is named as the cause", ({ skip }) => {
  const repo = repositoryWith({ x: { lint: ["bin/lint"] } }, { "bin/lint": "#!/bin/sh\n" }).stage({
    a: "a\n",
  });
  const mounted = (code) =>
    repo.run([
      "sh",
      "-c",
      `unshare -rm sh -c 'mkdir -p "$HOME/.cache" && mount -t tmpfs -o noexec,mode=700 none "$HOME/.cache" && ${code}'`,
    ]);
  if (mounted("true").status !== 0) skip("this system allows no private mounts");
  expect(mounted("git commit -m Change").output).toMatch(/mounted noexec\. .*tidyhook\.snapshots/);
});
