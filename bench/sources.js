// Real source files of 3 to 15 kB: ESLint's lib/, Perl::Critic, Python's library, and Perl's C headers.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

function textsBelow(directory, ending) {
  return fs
    .readdirSync(directory, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .sort()
    .map((name) => fs.readFileSync(path.join(directory, name), "utf8"))
    .filter(({ length }) => length >= 3000 && length <= 15_000);
}

const LANGUAGES = {
  js: {
    comment: "//",
    texts: () => textsBelow(`${import.meta.dirname}/../node_modules/eslint/lib`, ".js"),
  },
  py: {
    comment: "#",
    texts() {
      const code = "import email, os; print(os.path.dirname(email.__path__[0]), end='')";
      const library = String(execFileSync("python3", ["-c", code]));
      return [
        "asyncio",
        "email",
        "multiprocessing",
        "importlib",
        "unittest",
        "json",
        "xml",
      ].flatMap((name) => textsBelow(`${library}/${name}`, ".py"));
    },
  },
  h: {
    comment: "//",
    texts() {
      const library = execFileSync("perl", ["-MConfig", "-e", "print $Config{archlib}"]);
      return textsBelow(`${library}/CORE`, ".h");
    },
  },
  pm: {
    comment: "#",
    texts() {
      const module = execFileSync("perl", ["-MPerl::Critic", "-e", 'print $INC{"Perl/Critic.pm"}']);
      return textsBelow(String(module).replace(/\.pm$/, ""), ".pm");
    },
  },
};

export const textsOf = (ending) => LANGUAGES[ending].texts();

/** Gives `count` files for each round. It moves on through the sources, and no content comes twice. */
export function filesFor(ending, count) {
  const { comment, texts } = LANGUAGES[ending];
  const all = texts();
  return (round) =>
    Array.from({ length: count }, (_, i) => [
      `src/${Math.floor(i / 100)}/file${i}.${ending}`,
      `${comment} File ${i} of round ${round}\n${all[(round * count + i) % all.length]}`,
    ]);
}

/** The TypeScript source of rxjs, as a project has it. */
export function rxjs() {
  const directory = `${import.meta.dirname}/peers/node_modules/rxjs`;
  return fs
    .readdirSync(`${directory}/src`, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .sort()
    .map((name) => [`src/${name}`, fs.readFileSync(`${directory}/src/${name}`, "utf8")]);
}

/** Gives three of its operators for each round, each with a new and untidy line. */
export function rxjsEdits() {
  const operators = rxjs().filter(
    ([name, text]) => name.includes("/operators/") && text.length >= 3000,
  );
  return (round) =>
    [0, 1, 2].map((i) => {
      const [name, text] = operators[(3 * round + i) % operators.length];
      return [name, `${text}export const   round${round}File${i} =  ${round}\n`];
    });
}
