import { expect, test } from "vitest";
import { repository, TIDY, UNTIDY } from "../../support/repository.js";

const UNUSUAL = [
  "diff.noprefix=true",
  "color.ui=always",
  "diff.external=false",
  "diff.relative=true",
  "diff.renames=copies",
  "core.quotePath=false",
  "core.abbrev=5",
  "merge.conflictStyle=diff3",
  "core.pager=false",
  "core.safecrlf=true",
];

test.each(["a config file", "git -c"])("unusual settings in %s have no effect", (way) => {
  const repo = repository().stage({ "d/é.js": UNTIDY, "b.js": UNTIDY });
  if (way !== "git -c")
    for (const setting of UNUSUAL) repo.git("config", "--global", ...setting.split("="));
  const flags = way === "git -c" ? UNUSUAL.flatMap((setting) => ["-c", setting]) : [];
  const { stderr } = repo
    .at("d")
    .with({ GIT_ICASE_PATHSPECS: "1", PAGER: "false", EDITOR: "false" })
    .run(["git", ...flags, "commit", "-m", "Odd"]);
  expect(stderr).toBe("tidyhook: tidied 2 files\n  ../b.js  prettier\n  é.js     prettier\n");
  expect({
    "d/é.js committed": repo.committed("d/é.js"),
    "b.js committed": repo.committed("b.js"),
    isClean: repo.isClean(),
  }).toEqual({ "d/é.js committed": TIDY, "b.js committed": TIDY, isClean: true });
});

test("conversions that are set with git -c, or in the environment, are honoured", () => {
  const repo = repository({
    ".prettierrc": "",
    ".gitattributes": "*.js filter=x",
    "a.js": "",
  }).write({ "a.js": "let  a\r\n" });
  const flags = ["-c", "filter.x.clean=tr a-z n-za-m", "-c", "filter.x.smudge=tr a-z n-za-m"];
  repo
    .with({ GIT_CONFIG_COUNT: "1", GIT_CONFIG_KEY_0: "core.autocrlf", GIT_CONFIG_VALUE_0: "true" })
    .git(...flags, "commit", "-am", "Odd");
  expect({ committed: repo.committed("a.js"), onDisk: repo.disk("a.js") }).toEqual({
    committed: "yrg n;\n",
    onDisk: "let a;\r\n",
  });
});
