import fs from "node:fs";
import { expect, test } from "vitest";
import { PROJECT, sandbox } from "../support/repository.js";

const read = (file) => fs.readFileSync(`${PROJECT}/${file}`, "utf8");
const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...fs.readdirSync(`${PROJECT}/docs`).map((name) => `docs/${name}`),
];

test("no message or page would fetch the name from npm", () => {
  const fetches =
    /\b(npx|bunx|dlx|npm exec|(npm|pnpm|yarn|bun) (i|install|add)( -[\w-]+)*) tidyhook(?![\w-])/;
  for (const file of [...PAGES, "dist/main.cjs", "dist/main-hook.cjs"])
    expect(read(file).match(fetches)?.[0], file).toBeUndefined();
});

test("the manual, the lock file and the program have the version of package.json", () => {
  const { version } = JSON.parse(read("package.json"));
  expect({
    manual: [
      ...new Set(PAGES.flatMap((page) => read(page).match(/(?<=tidyhook-)\d+\.\d+\.\d+/g) ?? [])),
    ],
    lockFile: JSON.parse(read("package-lock.json")).version,
    program: sandbox().tidyhook("--version").stdout.trim(),
  }).toEqual({ manual: [version], lockFile: version, program: version });
});

test("every link between the pages leads to a file, and to a heading in that file", () => {
  const anchorsOf = (file) =>
    (read(file).match(/(?<=^#+ ).*/gm) ?? []).map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = PAGES.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g))
      .filter(([, name, anchor]) => {
        const file = name ? page.replace(/[^/]+$/, name) : page;
        return (
          !fs.existsSync(`${PROJECT}/${file}`) || (anchor && !anchorsOf(file).includes(anchor))
        );
      })
      .map(([link]) => `${page} ${link}`),
  );
  expect(broken).toEqual([]);
});
