// init for the pre-commit framework, which is the judge of its own translation.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { FILE_TYPES } from "../../lib/init/from/pre-commit-files.ts";
import { fromPythonRegex, splitEntry } from "../../lib/init/from/python-syntax.ts";
import { succeed } from "../support/repository.js";
import {
  CONFIG,
  json,
  withPreCommit,
  withHookRepository,
  takeCalls,
} from "./pre-commit.support.js";

/** Asks the Python that pre-commit itself runs in. */
function python(code, input) {
  const program = spawnSync("sh", ["-c", "command -v pre-commit"]).stdout.toString().trim();
  const [interpreter, ...args] = /^#! ?(.*)/.exec(fs.readFileSync(program, "utf8"))[1].split(" ");
  const script = `import json, sys\ngiven = json.load(sys.stdin)\n${code}\nprint(json.dumps(result))`;
  return JSON.parse(spawnSync(interpreter, [...args, "-c", script], { input: json(input) }).stdout);
}

const FILES = {
  "a.py": "",
  "a.pyi": "",
  "src/b c.py": "",
  "src/é.js": "",
  "src/migrations/1.py": "",
  "docs/README.md": "",
  "docs/conf.yml": "",
  "x[1].json": "",
  Pipfile: "",
  "tests/t.sh": "",
  "bin/deploy": "#!/bin/bash\n",
  "bin/tool": "#!/usr/bin/env python3\n",
};
const REGEXES = [
  "^src/",
  "migrations/*",
  String.raw`\.(py|md)$`,
  String.raw`(?i)readme|[o-p]IPFILE`,
  String.raw`\Abin/(?P<name>\w+)\Z`,
  String.raw`^src/\w\.js$`,
  "^(?!docs/).{,9}$",
  "[]]",
  "(?x)^(\n  docs/.*|  # the manual (all of it\n  src/b\\ c\\.py|\n  x[\\[ #]\n)",
  "(?#note)tests/",
  "(?P<c>o)(?P=c)",
];

withPreCommit("regular expressions match what Python's do", () => {
  const names = Object.keys(FILES);
  const code = "import re\nresult = [[n for n in given[1] if re.search(r, n)] for r in given[0]]";
  expect(
    REGEXES.map((regex) => names.filter((name) => new RegExp(fromPythonRegex(regex)).test(name))),
  ).toEqual(python(code, [REGEXES, names]));
});

test.each(["(?>a)", "a++", "(a)(?(1)b)", "(?i:a)", "a(?i)", "("])("%s is not guessed at", (regex) =>
  expect(fromPythonRegex(regex)).toBeUndefined(),
);

withPreCommit("each ending, name and interpreter has its type there too", () => {
  const code = `from identify.identify import tags_from_filename as name, tags_from_interpreter as program
result = [[t, s] for t, signs in given.items() for s in signs.split()
  if t not in ((program(s[2:]) if s[0] == "#" else name(s.replace("*", "a"))) or [t])]`;
  // An older version knows fewer names, and gives these two fewer types.
  const wrong = python(code, FILE_TYPES).filter(([, sign]) => !/ipynb|PKGBUILD/.test(sign));
  expect(wrong).toEqual([]);
});

withPreCommit("an entry is split as there", () => {
  const entries = [String.raw`a\ b 'c "d' "e \"f\" \g"x ''`, "sh -c 'a\n b' --\n"];
  expect(entries.map(splitEntry)).toEqual(
    python("import shlex\nresult = [shlex.split(each) for each in given]", entries),
  );
});

function randomConfig(seed, hookRepository) {
  let state = seed;
  const pick = (...items) => items[((state = (state * 48271) % 2147483647) >> 4) % items.length];
  const maybe = (...items) => pick(undefined, pick(...items));
  const repos = Array.from({ length: 8 }, (_, i) => {
    const keys = {
      args: [`h${i}`, pick("look", "look", "fix", "fix-and-fail", "refuse")],
      files: maybe(...REGEXES),
      exclude: maybe(...REGEXES),
      ...pick(
        {},
        { types: pick(["python"], ["shell"], ["text"], ["file", "toml"], ["shell", "bash"]) },
        { types_or: pick(["python", "pyi"], ["yaml", "json", "shell"], ["markdown", "text"]) },
        { exclude_types: pick(["markdown"], ["json", "yaml"], ["binary"]) },
        { types_or: ["python", "shell"], exclude_types: ["bash"] },
      ),
      ...pick({}, {}, {}, { pass_filenames: false }, { stages: ["manual"] }),
    };
    return seed % 2 === 0 && (i === 3 || i === 5)
      ? { repo: hookRepository, rev: "v1", hooks: [{ id: "theirs", ...keys }] }
      : {
          repo: "local",
          hooks: [{ id: `h${i}`, name: "h", language: "script", entry: "record", ...keys }],
        };
  });
  return { exclude: maybe("migrations/*", "^docs/"), repos };
}

withPreCommit.each([101, 2002, 30003, 40004])(
  "config %i gives the same files to the same commands, and the same commit",
  (seed) => {
    const { repo, hooks } = withHookRepository();
    repo.seed({ [CONFIG]: json(randomConfig(seed, hooks)) });
    succeed(repo.run(["pre-commit", "install"]));

    function outcomes(mayRetry) {
      const start = repo.git("rev-parse", "HEAD").trim();
      return ["untidy\n", "bad\n"].map((text) => {
        const files = Object.entries(FILES).map(([path, first]) => [path, first + text]);
        let { status } = repo.stage(Object.fromEntries(files)).tryCommit();
        // There, the user stages the fixes and commits again.
        if (status !== 0 && mayRetry && repo.git("diff")) ({ status } = repo.tryCommit("-a"));
        const calls = takeCalls(repo);
        const outcome = status === 0 ? { calls, commit: repo.git("diff", start, "HEAD") } : {};
        repo.git("reset", "-q", "--hard", start);
        return outcome;
      });
    }

    const expected = outcomes(true);
    expect(expected[0].calls.length).toBeGreaterThan(2);
    const { stdout } = repo.tidyhook("init");
    expect(stdout).toContain(`translated ${CONFIG}`);
    for (const [, step] of stdout.matchAll(/^ +\d\. Run.*?: (.*)/gm))
      succeed(
        step.startsWith("tidyhook ")
          ? repo.tidyhook(...step.split(" ").slice(1))
          : repo.run(["sh", "-c", step]),
      );
    repo.seed({});
    expect(outcomes(false)).toEqual(expected);
  },
);
