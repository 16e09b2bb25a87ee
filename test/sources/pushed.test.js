import { expect, test } from "vitest";
import { repositoryWith, shell, succeed } from "../support/repository.js";

/** `words` refuses the word "bad". `tests` and `once` log where they run. */
function pushing() {
  const hook = "pre-push";
  const repo = repositoryWith(
    {
      words: { hook, include: "*.txt", lint: shell('! grep -Hn bad "$@"') },
      tests: { hook, tree: true, run: shell('cat state >>"$HOME/tested"; grep -q good state') },
      once: { hook, run: shell('echo >>"$HOME/once"') },
    },
    { state: "good\n" },
  );
  for (const name of ["origin", "upstream"]) {
    repo.git("init", "-q", "--bare", `../${name}.git`);
    repo.git("remote", "add", name, `../${name}.git`);
    repo.git("push", "-q", "--no-verify", name, "main");
  }
  const on = (branch, files) => (repo.git("checkout", "-q", ...branch), repo.seed(files));
  return { repo, on, push: (...args) => repo.run(["git", "push", "-q", ...args]) };
}

test.each([
  ["merge", "origin"],
  ["rebase", "origin"],
  ["rebase", "upstream"],
])("after a %s on %s/main, only the branch's own files are taken", (command, remote) => {
  const { repo, on, push } = pushing();
  on(["-b", "topic"], { "mine.txt": "fine\n" });
  succeed(push("origin", "topic"));
  on(["main"], { "theirs.txt": "bad\n" }).git("push", "-q", "--no-verify", remote, "main");
  on(["topic"], { "more.txt": "fine\n" }).git(command, "-q", `${remote}/main`);
  repo.seed({ "mine.txt": "bad\n" });
  expect(push("-f", "origin", "topic").output.match(/\w+\.txt/g)).toEqual(["mine.txt"]);
  repo.git("reset", "-q", "--hard", "HEAD~");
  succeed(push("-f", "origin", "topic"));
});

test("commits that only another remote has are taken", () => {
  const { on, push } = pushing();
  on(["-b", "topic"], { "a.txt": "bad\n" }).git("push", "-q", "--no-verify", "upstream", "topic");
  expect(push("origin", "topic").output).toContain("a.txt:1");
});

test("tests run for each distinct tree, and a failure names its branch", () => {
  const { repo, on, push } = pushing();
  on(["-b", "first"], { other: "" }).git("tag", "same");
  on(["-b", "second", "main"], { state: "broken\n" });
  const { status, output } = push("origin", "first", "same", "second");
  expect({
    status,
    "../home/tested on disk": repo.disk("../home/tested"),
    "../home/once on disk": repo.disk("../home/once"),
  }).toEqual({
    status: 1,
    "../home/tested on disk": "good\nbroken\n",
    "../home/once on disk": "\n",
  });
  expect(output).toContain("exit code 1, in second");
});
