import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import {
  repository,
  repositoryWith,
  succeed,
  TIDY,
  TIDYHOOK,
  UNTIDY,
} from "../../support/repository.js";

test("two commits at once in two worktrees share nothing", async () => {
  // Each waits in its linter until the other has got there too.
  const meet =
    'touch "$HOME/here-${TIDYHOOK_ROOT##*/}"; until [ -e "$HOME/here-repo" ] && [ -e "$HOME/here-linked" ]; do sleep 0.05; done';
  const main = repositoryWith({ prettier: true, meet: { lint: ["sh", "-c", meet] } });
  main.git("worktree", "add", "-q", "../linked");
  const trees = [
    main.stage({ "a.js": "let  one\n" }),
    main.at("../linked").stage({ "a.js": "let  two\n" }),
  ];
  await Promise.all(trees.map((tree) => tree.start(["git", "commit", "-m", "At once"]).ended));
  expect(trees.map((tree) => [tree.committed("a.js"), tree.isClean()])).toEqual([
    ["let one;\n", true],
    ["let two;\n", true],
  ]);
  succeed(trees[1].tidyhook("undo"));
  expect(trees.map((tree) => tree.disk("a.js"))).toEqual(["let one;\n", "let  two\n"]);
});

test("in a submodule", () => {
  const inner = repository();
  const outer = inner.at("../outer");
  outer.git("init", "-q");
  outer.git("-c", "protocol.file.allow=always", "submodule", "add", "-q", "../repo", "sub");
  const sub = outer.at("sub");
  succeed(sub.tidyhook("install"));
  sub.stage({ "a.js": UNTIDY }).commit();
  expect({ committed: sub.committed("a.js"), isClean: sub.isClean() }).toEqual({
    committed: TIDY,
    isClean: true,
  });
});

test("from another program's hook that changes directory first, in a linked worktree", () => {
  const main = repository({ ".prettierrc": "{}", "web/a.js": "", "b.js": "" }, { install: false });
  main.write({
    ".git/hooks/pre-commit": `#!/bin/sh\ncd web && exec node ${TIDYHOOK} pre-commit\n`,
  });
  main.git("worktree", "add", "-q", "../linked");
  for (const repo of [main.at("../linked"), main]) {
    repo.stage({ "web/a.js": UNTIDY, "b.js": UNTIDY }).commit();
    expect({
      "web/a.js committed": repo.committed("web/a.js"),
      "b.js committed": repo.committed("b.js"),
      isClean: repo.isClean(),
    }).toEqual({ "web/a.js committed": TIDY, "b.js committed": TIDY, isClean: true });
  }
});

test.runIf(fs.existsSync("/dev/shm"))("in a worktree on another file system", () => {
  const main = repository();
  const other = main.top.startsWith("/dev/shm/") ? "/tmp" : "/dev/shm";
  const elsewhere = fs.mkdtempSync(`${other}/hooktest-`);
  onTestFinished(() => fs.rmSync(elsewhere, { recursive: true }));
  main.git("worktree", "add", "-q", elsewhere);
  const repo = main.at(elsewhere).stage({ "a.js": UNTIDY });
  repo.commit();
  expect({ onDisk: repo.disk("a.js"), isClean: repo.isClean() }).toEqual({
    onDisk: TIDY,
    isClean: true,
  });
});
