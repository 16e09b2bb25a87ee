import fs from "node:fs";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { BROKEN, repository, succeed } from "../support/repository.js";

const pod = (text) => `package App;\n1;\n\n=head1 NAME\n\n${text}\n\n=cut\n`;
const script = (text) => `#!/usr/bin/env node\n/**\n * ${text}\n *\n * *  item\n */\nexport {};\n`;
const withSource = (files = {}) =>
  repository({ ".readme_from": "lib/App.pm\n", "lib/App.pm": pod("Old"), ...files });
const TRACKED = { README: "NAME\n    Old\n\n" };
const withPerl = testWith("perl");

withPerl.each([[[]], [["lib/App.pm"]]])(
  "a tracked README is in the same commit (git commit %j)",
  (args) => {
    const repo = withSource(TRACKED).stage({ "lib/App.pm": pod("New") });
    const { output } = repo.commit(...args);
    expect({ committed: repo.committed("README"), isClean: repo.isClean() }).toEqual({
      committed: "NAME\n    New\n\n",
      isClean: true,
    });
    expect(output).toContain("README  readme (made from lib/App.pm)");
  },
);

withPerl("an untracked one is written from the staged source, and stays untracked", () => {
  const repo = withSource()
    .stage({ "lib/App.pm": pod("Staged") })
    .write({ "lib/App.pm": pod("Unstaged") });
  repo.commit();
  expect({ onDisk: repo.disk("README"), gitStatus: repo.status() }).toEqual({
    onDisk: "NAME\n    Staged\n\n",
    gitStatus: " M lib/App.pm\n?? README\n",
  });
  succeed(repo.tidyhook("undo"));
  expect(repo.exists("README")).toBe(false);
});

withPerl(
  "it has Pod::Text's bytes, at the width of .podtidy-opts, when .readme_from alone is committed",
  () => {
    const repo = repository({
      ".podtidy-opts": "-c 30",
      "a.pod": `=encoding utf8\n\n=head1 É\n\n${"Some B<words>.  ".repeat(9)}\n`,
    });
    succeed(
      repo.run([
        "perl",
        "-MPod::Text",
        "-e",
        "Pod::Text->new(sentence => 0, width => 30)->parse_from_file('a.pod', '../expected')",
      ]),
    );
    repo.stage({ ".readme_from": ".\\a.pod" }).commit();
    expect(repo.disk("README")).toBe(repo.disk("../expected"));
  },
);

withPerl("other commits leave it alone", () => {
  const repo = withSource({ README: "stale\n" }).stage({ "other.txt": "" });
  repo.commit();
  expect(repo.disk("README")).toBe("stale\n");
});

withPerl.each([[TRACKED], [{}]])(
  "it says when it replaces edits made by hand, and undo brings them back",
  (files) => {
    const repo = withSource(files)
      .write(TRACKED)
      .stage({ "lib/App.pm": pod("Second") });
    expect(repo.commit().output).not.toContain("by hand");
    expect(
      repo
        .write({ README: "Mine\n" })
        .stage({ "lib/App.pm": pod("Third") })
        .commit().output,
    ).toContain("by hand");
    succeed(repo.tidyhook("undo"));
    expect(repo.disk("README")).toBe("Mine\n");
  },
);

withPerl("a failure elsewhere leaves it as it was", () => {
  const repo = withSource({ ...TRACKED, ".prettierrc": "" }).stage({
    "lib/App.pm": pod("New"),
    "a.js": BROKEN,
  });
  const before = repo.state();
  expect({ status: repo.tryCommit().status, state: repo.state() }).toEqual({
    status: 1,
    state: before,
  });
});

testWith("Pod::Markdown")("README.md is Markdown, and goes through its formatters", () => {
  const repo = withSource({
    ".readme_from": "lib/App.pm\nREADME.md\n",
    ".prettierrc": "proseWrap: never",
  });
  repo.stage({ "lib/App.pm": pod("Some\nB<bold> text") }).commit();
  expect(repo.disk("README.md")).toBe("# NAME\n\nSome **bold** text\n");
});

test("README.pod is the POD itself", () => {
  const repo = withSource({ ".readme_from": "lib/App.pm\nREADME.pod\n" });
  repo.stage({ "lib/App.pm": `${pod("One")}\ncode;\n\n=head1 TWO\n\n=cut\n` }).commit();
  expect(repo.disk("README.pod")).toBe("=head1 NAME\n\nOne\n\n=head1 TWO\n");
});

test("a script gives its leading comment, with no perl", () => {
  const repo = repository({
    ".readme_from": "a.ts\nREADME.md",
    "a.ts": script("Old"),
    "README.md": "",
    ".prettierrc": "",
  });
  repo
    .standIn("perl", "exit 1")
    .stage({ "a.ts": script("# Né") })
    .commit();
  expect({ committed: repo.committed("README.md"), isClean: repo.isClean() }).toEqual({
    committed: "# Né\n\n- item\n",
    isClean: true,
  });
});

test.each([
  ["\n \n", /is empty/],
  ["gone.js", /:1 .*gone\.js is missing/],
  ["bare.js", /bare\.js .*has no leading/],
  ["../a.js", /leaves the repository/],
  ["a.js\n/tmp/README", /:2 .*leaves the repository/],
  ["a.js\n.GIT/README", /enters \.git/],
  ["link/a.js", /symlink/],
  ["a.js\nlink/README", /symlink/],
  ["a.js\nuntracked-link/README", /symlink/],
  ["a.js\nMakefile", /not the name of a document/],
])("%j is a clear error, and the README stays", (text, message) => {
  const repo = repository({
    ".prettierrc": "",
    "a.js": script("Text"),
    "bare.js": "",
    README: "Old\n",
  }).write({ "../outside/a.js": script("Outside") });
  for (const name of ["link", "untracked-link"]) fs.symlinkSync("../outside", repo.path(name));
  repo.git("add", "link");
  expect(repo.stage({ ".readme_from": text }).tidyhook("pre-commit")).toMatchObject({
    status: 2,
    output: expect.stringMatching(message),
  });
  expect({
    onDisk: repo.disk("README"),
    "../outside/README exists": repo.exists("../outside/README"),
  }).toEqual({ onDisk: "Old\n", "../outside/README exists": false });
});
