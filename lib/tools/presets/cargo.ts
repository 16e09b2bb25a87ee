import type { Tree } from "../../git/tree.ts";
import { directoriesAbove } from "../../system/paths.ts";
import type { Candidate } from "../tool.ts";

/** rustfmt does not read Cargo.toml; `cargo fmt` does, and tells it the edition of the package. */
export async function editionArguments({ path }: Candidate, staged: Tree): Promise<string[]> {
  const manifests = await Promise.all(
    directoriesAbove(path).map((directory) => staged.readSettings(`${directory}Cargo.toml`)),
  );
  const editionsIn = (table: string): string[] =>
    manifests.flatMap((manifest = "") => {
      const body = tableOf(manifest, table);
      return body === undefined ? [] : (/^\s*edition\b[^#\n]*/m.exec(body)?.[0] ?? "2015");
    });
  const [own] = editionsIn("package");
  const line = own?.includes("workspace") ? editionsIn("workspace.package")[0] : own;
  const year = /\d{4}/.exec(line ?? "")?.[0];
  return year ? [`--edition=${year}`] : [];
}

function tableOf(manifest: string, name: string): string | undefined {
  return manifest.split(/^\s*\[/m).find((table) => table.startsWith(`${name}]`));
}
