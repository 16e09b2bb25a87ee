// What a tool finds in the snapshot, and that nothing it does there reaches the real project.
import fs from "node:fs";
import { expect, test } from "vitest";
import { TIDY, UNTIDY } from "../support/repository.js";
import { probing } from "./contents.support.js";

test("it has the ignored files, and no file that was not added", () => {
  const { repo, see } = probing({ ".gitignore": ".env\n.nuxt\n*.gen.ts\n", "src/a": "staged\n" });
  repo.write({ ".env": "1\n", ".nuxt/d/b": "2\n", "src/c.gen.ts": "3\n", "new/d.gen.ts": "4\n" });
  repo.write({ "src/a": "unstaged\n", "new/forgotten": "" });
  expect(see("cat src/a .env .nuxt/d/b src/c.gen.ts new/*")).toBe("staged\n1\n2\n3\n4\n");
  fs.rmSync(repo.path(".nuxt"), { recursive: true });
  expect(repo.write({ ".env": "5\n" }) && see("cat .env; [ ! -e .nuxt ]")).toBe("5\n");
});

test("it keeps its path and its caches, and forgets the rest of the last run", () => {
  const { repo, probe, see } = probing({ ".gitignore": ".env\n.cache\n", a: "a\n", b: "b\n" });
  repo.write({ ".env": "real\n", ".cache/real": "" });
  const first = probe(
    "pwd; echo x >a; rm b; echo x >.env; touch stray; mkdir .cache; touch .cache/own",
  );
  expect(first.output).toMatch(
    /a +x +changed in the copy[^]*b +x +changed in the copy[^]*on-change/,
  );
  expect(see("pwd; cat a b .env; ls .cache; [ ! -e stray ]")).toBe(`${first}a\nb\nreal\nown\n`);
  expect({
    "a on disk": repo.disk("a"),
    ".env on disk": repo.disk(".env"),
    isClean: repo.isClean(),
  }).toEqual({ "a on disk": "a\n", ".env on disk": "real\n", isClean: true });
});

test.each([[[]], [["-a"]], [["a.js", "count"]]])(
  "git shows the tidied commit there, under git commit %j",
  (args) => {
    const { repo, see } = probing({ "a.js": "" }, { prettier: true });
    repo.write({ "a.js": UNTIDY });
    if (args.length === 0) repo.git("add", "a.js");
    const seen = see(
      "git branch --show-current; git diff --cached --name-only; git show :a.js",
      ...args,
    );
    expect(seen).toBe(`main\na.js\ncount\n${TIDY}`);
  },
);

test("node_modules is a directory of its own, whose workspace links lead to staged text", () => {
  const { repo, see } = probing({ ".gitignore": "node_modules\n", "packages/lib/a": "staged\n" });
  repo.write({
    "packages/lib/a": "unstaged\n",
    "node_modules/p/a": "p\n",
    "node_modules/.tmp/real": "",
    "node_modules/.modules.yaml": "real\n",
  });
  repo.write({ "packages/lib/node_modules/q/a": "q\n", "../node_modules/above/a": "above\n" });
  fs.mkdirSync(repo.path("node_modules/@s"));
  fs.symlinkSync("../../packages/lib", repo.path("node_modules/@s/lib"));
  const code = `cd node_modules; cat @s/lib/a p/a @s/lib/node_modules/q/a ../../node_modules/above/a
    mkdir .tmp .cache; echo x >.modules.yaml; rm -r p @s`;
  expect(see(code)).toBe("staged\np\nq\nabove\n");
  expect(fs.readdirSync(repo.path("node_modules")).sort()).toEqual([
    ".modules.yaml",
    ".tmp",
    "@s",
    "p",
  ]);
  expect({
    onDisk: repo.disk("node_modules/.modules.yaml"),
    see: see("cat node_modules/p/a"),
  }).toEqual({ onDisk: "real\n", see: "p\n" });
});
