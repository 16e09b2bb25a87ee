import fs from "node:fs";
import { expect, test } from "vitest";
import { repository, succeed } from "../support/repository.js";

const OLD = "exclude: [vendor/]\n";
const project = (files) =>
  repository({ "package.json": "{}\n", "a.js": "let a;\n", ...files }, { install: false });

test.each([
  ["no config", {}, {}],
  ["a config with unstaged edits", { ".tidyhook.yml": OLD }, { ".tidyhook.yml": `# Mine\n${OLD}` }],
])("undo takes back what init wrote and staged in a project with %s", (_, files, edits) => {
  const repo = project(files).write(edits);
  const before = repo.state();
  succeed(repo.tidyhook("init"));
  expect(repo.staged(".tidyhook.yml")).toContain("prettier");
  succeed(repo.tidyhook("undo"));
  expect(repo.state()).toEqual(before);
});

test.each([true, false])("a config that is a link stays one (tracked: %s)", (isTracked) => {
  const repo = project({ "config/shared.yml": OLD });
  fs.symlinkSync("config/shared.yml", repo.path(".tidyhook.yml"));
  if (isTracked) repo.git("add", ".tidyhook.yml");
  succeed(repo.tidyhook("init"));
  expect(fs.readlinkSync(repo.path(".tidyhook.yml"))).toBe("config/shared.yml");
  expect(repo.staged("config/shared.yml")).toMatch(/vendor\/[^]*prettier/);
  expect(repo.git("diff", "--name-only")).toBe("");
});

test("a link to an ignored file is refused", () => {
  const repo = project({ ".gitignore": "private\n" }).write({ "private/config.yml": OLD });
  fs.symlinkSync("private/config.yml", repo.path(".tidyhook.yml"));
  expect(repo.tidyhook("init").stderr).toMatch(/private\/config\.yml .* git ignores it/);
  expect(repo.status()).toBe("?? .tidyhook.yml\n");
});

test.each(["../outside.yml", "missing.yml"])("a link to %s is refused", (target) => {
  const repo = project().write({ "../outside.yml": OLD });
  fs.symlinkSync(target, repo.path(".tidyhook.yml"));
  expect(repo.tidyhook("init")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(".tidyhook.yml is not a file that init can add to"),
  });
  expect({ status: repo.status(), outside: repo.disk("../outside.yml") }).toEqual({
    status: "?? .tidyhook.yml\n",
    outside: OLD,
  });
});
