import { expect, test } from "vitest";
import { repository, succeed } from "../support/repository.js";
import { OLD, EDITED, SPARED, sparing } from "./format-lines.support.js";

test("only the edited line is tidied, a new file whole, and undo takes it back", () => {
  const repo = sparing().stage({ "a.js": EDITED, "new.js": "x( )\ny( )\n" });
  const before = repo.state();
  expect(repo.tidyhook("check", "--staged", "--diff").stdout).toContain(
    "-two( 22 )\n+two(22);\n three",
  );
  succeed(repo.tidyhook("pre-commit"));
  expect({
    "a.js staged": repo.staged("a.js"),
    onDisk: repo.disk("a.js"),
    "new.js staged": repo.staged("new.js"),
  }).toEqual({ "a.js staged": SPARED, onDisk: SPARED, "new.js staged": "x();\ny();\n" });
  succeed(repo.tidyhook("undo"));
  expect(repo.state()).toEqual(before);
});

test("it can be in defaults, and with no base every line counts", () => {
  const repo = repository({
    ".prettierrc": "",
    ".tidyhook.yml": "defaults: { format-lines: changed }\n",
    "a.js": OLD,
  });
  succeed(repo.write({ "a.js": EDITED }).tidyhook("fix", "--since", "HEAD"));
  expect(repo.disk("a.js")).toBe(SPARED);
  succeed(repo.tidyhook("fix"));
  expect(repo.disk("a.js")).toMatch(/^one\(1\);/);
});

test("a partly staged file keeps its old lines on disk too", () => {
  const repo = sparing()
    .stage({ "a.js": EDITED })
    .write({ "a.js": `${EDITED}six( 6 )\n` });
  repo.commit();
  expect({ committed: repo.committed("a.js"), onDisk: repo.disk("a.js") }).toEqual({
    committed: SPARED,
    onDisk: `${SPARED}six(6);\n`,
  });
});
