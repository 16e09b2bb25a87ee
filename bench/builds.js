// A commit whose tool compiles, beside the same incremental run by hand.
import os from "node:os";
import { Contender } from "./contenders.js";
import { median } from "./figures.js";

const ROUNDS = 9;
const MODULES = 12;
const FUNCTIONS = 1500;
const times = (count, textOf) => Array.from({ length: count }, (_, i) => textOf(i));

/** Each crate or package uses the one before it. A round edits the one in the middle. */
const PROJECTS = {
  cargo: {
    tool: "clippy",
    byHand: ["cargo", "clippy", "--quiet", "--workspace"],
    files: {
      "Cargo.toml": '[workspace]\nmembers = ["crates/*"]\nresolver = "2"\n',
      ...Object.fromEntries(
        times(MODULES, (i) => [
          `crates/m${i}/Cargo.toml`,
          `[package]\nname = "m${i}"\nversion = "0.1.0"\nedition = "2021"\n[dependencies]\n${i ? `m${i - 1} = { path = "../m${i - 1}" }\n` : ""}`,
        ]),
      ),
    },
    source: (i, round) => [
      `crates/m${i}/src/lib.rs`,
      times(
        FUNCTIONS,
        (n) => `pub fn f${n}(a: u64) -> u64 { ${i ? `m${i - 1}::f${n}(a)` : "a"} + ${n + 1} }\n`,
      ).join("") + `pub const ROUND: u8 = ${round};\n`,
    ],
  },
  go: {
    tool: "golangci-lint",
    byHand: ["golangci-lint", "run"],
    files: { "go.mod": "module bench\n\ngo 1.19\n" },
    source: (i, round) => [
      `m${i}/m.go`,
      `package m${i}\n\n${i ? `import "bench/m${i - 1}"\n\n` : ""}const Round = ${round}\n` +
        times(
          FUNCTIONS,
          (n) =>
            `\nfunc F${n}(a int) int { return ${i ? `m${i - 1}.F${n}(a)` : "a"} + ${n + 1} }\n`,
        ).join(""),
    ],
  },
};

export function build(name) {
  const { tool, byHand, files, source } = PROJECTS[name];
  const config = {
    ".tidyhook.yml": JSON.stringify({ tools: { [tool]: true } }),
    ".gitignore": "target\nCargo.lock\n",
  };
  const sources = times(MODULES, (i) => source(i, 0));
  const [hooked, plain] = ["cold", "no hook"].map((kind) => {
    const repo = new Contender(kind, { commands: {}, files: { ...files, ...config } }, sources);
    repo.env = {
      RUSTUP_HOME: process.env.RUSTUP_HOME ?? `${os.homedir()}/.rustup`,
      GOPROXY: "off",
    };
    return repo;
  });
  const rounds = times(ROUNDS + 1, (round) => {
    for (const repo of [hooked, plain]) repo.stage([source(MODULES / 2, round + 1)]);
    return { hand: plain.run(...byHand), commit: hooked.commit() };
  }).slice(1);
  for (const repo of [hooked, plain]) repo.remove();
  const ms = (key) => `${Math.round(median(rounds.map((round) => round[key])))} ms`;
  const ratio = median(rounds.map(({ hand, commit }) => commit / hand)).toFixed(2);
  return [`by hand ${ms("hand")}`, `commit ${ms("commit")} (${ratio}×)`];
}
