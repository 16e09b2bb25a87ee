// The snapshot shares no build and no cache with the working tree.
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { repositoryWith, shell, succeed } from "../support/repository.js";

const CRATE = {
  "Cargo.toml": '[package]\nname = "app"\nversion = "0.1.0"\n',
  "src/main.rs": "fn main() {}\n",
  ".gitignore": "target\nCargo.lock\n",
};
const printing = (text) => ({ "src/main.rs": `fn main() { println!("${text}"); }\n` });

testWith("cargo").each([
  ["a variable", (repo) => repo.with({ CARGO_TARGET_DIR: repo.path("../build") })],
  [
    "the user's config",
    (repo) => repo.write({ "../home/.cargo/config.toml": '[build]\ntarget-dir = "build"\n' }),
  ],
])("with a target directory from %s, cargo run by hand runs the code on disk", (_, prepare) => {
  const repo = prepare(repositoryWith({ build: { run: ["cargo", "build"] } }, CRATE));
  succeed(repo.run(["cargo", "build"]));
  repo.stage(printing("staged")).write(printing("on disk")).commit();
  expect(repo.run(["cargo", "run", "-q"]).stdout).toBe("on disk\n");
});

testWith("cargo")("the build of a fix that is not staged does not make the commit pass", () => {
  const repo = repositoryWith({ check: { run: ["cargo", "check"] } }, CRATE);
  expect(repo.stage({ "src/main.rs": "fn main() { missing(); }\n" }).tryCommit().status).toBe(1);
  succeed(repo.write(printing("fixed")).run(["cargo", "check"]));
  expect(repo.tryCommit().status).toBe(1);
});

testWith("golangci-lint")(
  "golangci-lint's exclusions hold in the hook and by hand, one after the other",
  () => {
    const repo = repositoryWith(
      { lint: { run: ["golangci-lint", "run"] } },
      {
        "go.mod": "module a\n\ngo 1.19\n",
        "old/a.go": "package old\n\nfunc F() int {\n\tn := 1\n\tn = 2\n\treturn n\n}\n",
        ".golangci.yml":
          'version: "2"\nlinters: { default: none, enable: [ineffassign], exclusions: { paths: ["^old/"] } }\n',
      },
    );
    succeed(repo.run(["golangci-lint", "run"]));
    expect(repo.stage({ "a.go": "package a\n" }).tryCommit().status).toBe(0);
  },
);

test.each([
  ["out", { "out/CACHEDIR.TAG": "" }, "touch out/CACHEDIR.TAG"],
  ["build", { "build.gradle": "" }, ":"],
])("%s is not copied, and the snapshot's own stays", (name, files, tagging) => {
  const run = shell(`ls ${name} >"$HOME/seen"; mkdir -p ${name}; ${tagging}; touch ${name}/own`);
  const repo = repositoryWith({ x: { run } }, { ".gitignore": `${name}\n` });
  repo.write({ ...files, [`${name}/real`]: "" }).git("add", "--all");
  const seen = (file) => (
    repo.stage({ [file]: "" }).commit(),
    repo.disk("../home/seen").match(/own|real/g)
  );
  expect({ first: seen("a"), second: seen("b") }).toEqual({ first: null, second: ["own"] });
});

testWith("cargo")("a target that is a link is not shared either", () => {
  const repo = repositoryWith({ build: { run: ["cargo", "build"] } }, CRATE);
  succeed(repo.run(shell("mkdir ../build; ln -s ../build target; cargo build")));
  repo.stage(printing("staged")).write(printing("on disk")).commit();
  expect(repo.run(["cargo", "run", "-q"]).stdout).toBe("on disk\n");
});
