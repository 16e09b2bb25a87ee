import { expect, test } from "vitest";
import { BROKEN, repository, repositoryWith, TIDY, UNTIDY, which } from "../support/repository.js";

test("a commit comes out tidy, and says what was done", () => {
  const repo = repository().stage({ "src/a.js": UNTIDY, "notes.txt": "as   it is" });
  expect(repo.commit().output).toBe("tidyhook: tidied 1 file\n  src/a.js  prettier\n");
  expect(repo.committed("src/a.js")).toBe(TIDY);
  expect(repo.committed("notes.txt")).toBe("as   it is");
  expect(repo.tempFiles()).toEqual([]);
});

test("with nothing to say, it says nothing", () => {
  expect(repository().stage({ "a.js": TIDY }).commit().output).toBe("");
});

test("a failure changes nothing, and every failing file is listed with its line", () => {
  const repo = repository().stage({ "a.js": UNTIDY, "b.js": BROKEN, "c.css": "a {\n\n  b: (\n" });
  const before = repo.state();
  const { status, output } = repo.tidyhook("pre-commit");
  expect(status).toBe(1);
  expect(output).toMatch(
    /^tidyhook: commit stopped; nothing was changed\n {2}b\.js:2:7 +prettier +Unexpected token/,
  );
  expect(output).toMatch(/c\.css:3:\d+ +prettier/);
  expect(output).toContain("SKIP=prettier");
  expect(repo.tryCommit().status).toBe(1);
  expect(repo.state()).toEqual(before);
});

test.each(["NO_TIDYHOOK", "NO_GITHOOK_PERLTIDY"])(
  "%s=1 commits as is, without starting Node",
  (name) => {
    const repo = repository().stage({ "a.js": UNTIDY });
    expect(repo.with({ [name]: "1" }).tidyhook("pre-commit").output).toBe("");
    repo
      .standIn("node", "exit 9")
      .with({ [name]: "1" })
      .commit();
    expect(repo.committed("a.js")).toBe(UNTIDY);
  },
);

test.each(["", "0"])("NO_TIDYHOOK=%j has no effect", (value) => {
  const repo = repository().stage({ "a.js": UNTIDY });
  repo.with({ NO_TIDYHOOK: value }).commit();
  expect(repo.committed("a.js")).toBe(TIDY);
});

test("the number of git processes does not grow with the files, and none scans the working tree", () => {
  const callsFor = (count) => {
    const repo = repository({ ".prettierrc": "{}", ".gitattributes": "*.js text eol=crlf" });
    const names = Array.from({ length: count }, (_, i) => `d${i}/f.js`);
    repo.stage(Object.fromEntries(names.map((name, i) => [name, `let a=${i}\r\n`])));
    repo.write(Object.fromEntries(names.slice(count / 2).map((name) => [name, "let  edited\r\n"])));
    repo.standIn("git", `echo "$*" >> "$HOME/calls"; exec ${which("git")} "$@"`);
    expect(repo.tidyhook("pre-commit").status).toBe(0);
    return repo.disk("../home/calls").trim().split("\n");
  };
  const [few, many] = [callsFor(2), callsFor(40)];
  expect(many).toHaveLength(few.length);
  expect(many.join("\n")).not.toMatch(/\b(status|stash|diff-files|reset)\b/);
});

test("it works from a subdirectory, and shows paths from there", () => {
  const repo = repository().stage({ "src/a.js": UNTIDY, "b.js": UNTIDY });
  expect(repo.at("src").commit().output).toContain("  ../b.js  prettier\n  a.js     prettier");
  expect(repo.isClean()).toBe(true);
});

test("--verbose shows each git and tool call, and --quiet only what is wrong", () => {
  const repo = repository().stage({ "a.js": UNTIDY });
  expect(repo.tidyhook("pre-commit", "-v").stderr).toMatch(
    /\+ '?\(prettier\)'? format a\.js[^]*\+ git .*update-index/,
  );
  expect(repo.stage({ "a.js": UNTIDY }).tidyhook("pre-commit", "-q").output).toBe("");
  expect(repo.stage({ "a.js": BROKEN }).tidyhook("pre-commit", "-q").output).toContain("a.js:2:7");
});

test("a `run` tool with `lines: changed` needs no other tool to have read the files", () => {
  const whole = { run: ["sh", "-c", "! grep -Hn BAD *.txt"], lines: "changed" };
  const repo = repositoryWith({ whole }, { "a.txt": "BAD\n" });
  repo.stage({ "a.txt": "BAD\nfine\n" }).commit();
  const { output } = repo.stage({ "a.txt": "BAD\nfine\nBAD too\n" }).tryCommit();
  expect(output.match(/a\.txt:\d+/g)).toEqual(["a.txt:3"]);
});
