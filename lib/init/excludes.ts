/** Globs for the files that a team does not write itself. */
import { matcher } from "../config/globs.ts";
import { baseName, directoryOf } from "../system/paths.ts";
import { FOREIGN_DIRECTORY, type ProjectFiles } from "./project-files.ts";

const ALWAYS = ["*.min.{js,css}", "*-lock.{json,yaml}", "*.lock"];
const IF_PRESENT = [
  "npm-shrinkwrap.json",
  ".pnp.*",
  "*.{generated,gen,bundle}.*",
  "*.pb.go",
  "*_pb2{,_grpc}.py",
  "ppport.h",
];

const MAX_READ = 2000;

/** Scripts and style sheets that are mostly very long lines, whatever their names. */
export async function minifiedFiles(projectFiles: ProjectFiles): Promise<string[]> {
  const found: string[] = [];
  const named = projectFiles.paths.filter((path) => /(?<!\.min)\.([cm]?js|css)$/.test(path));
  for (const path of named.slice(0, MAX_READ)) {
    const text = await projectFiles.read(path);
    const code = text
      .split("\n")
      .filter((line) => line.length > 500 && line.split(/[;{}]/).length > line.length / 100);
    if (code.join("").length * 2 > text.length) found.push(path);
  }
  return found;
}

export async function excludesFor(projectFiles: ProjectFiles): Promise<string[]> {
  const { prefix, allPaths } = projectFiles;
  const directories = new Set(
    allPaths.flatMap((path) => path.slice(prefix.length).split("/").slice(0, -1)),
  );
  const marked: string[] = [];
  for (const path of allPaths.filter((each) => baseName(each) === ".gitattributes")) {
    const lines = (await projectFiles.read(path)).matchAll(
      /^([^#\s]\S*)\s(?:.*\s)?linguist-(?:generated|vendored)(?:=true)?(?=\s|$)/gm,
    );
    const directory = directoryOf(path);
    for (const [, glob = ""] of lines)
      marked.push(
        directory && !glob.includes("/")
          ? `${directory}**/${glob}`
          : directory + (directory ? glob.replace(/^\//, "") : glob),
      );
  }
  return [
    // Run in a subdirectory, init sets up that project alone.
    ...(prefix ? ["**", `!/${prefix}`] : []),
    ...ALWAYS,
    ...IF_PRESENT.filter((glob) => allPaths.some(matcher([glob]))),
    ...[...directories]
      .filter((name) => FOREIGN_DIRECTORY.test(name))
      .map((name) => `${name.replace(/[{}]/g, "\\$&")}/`),
    ...new Set(marked),
    ...(await minifiedFiles(projectFiles)).map((path) => `/${path.replace(/[\\*?[{(]/g, "\\$&")}`),
  ];
}
