import { posix } from "node:path";
import type { Tree } from "../../git/tree.ts";
import { directoriesAbove } from "../../system/paths.ts";
import type { Preset } from "./preset.ts";
export const clippy: Preset = {
  name: "clippy",
  summary: "lints each Cargo workspace that has a change",
  files: { include: ["*.rs", "Cargo.toml", "Cargo.lock", "clippy.toml", ".clippy.toml"] },
  detectedBy: { "Cargo.toml": /^/ },
  install: "rustup component add clippy",
  oldestVersion: "0.1.63",
  program: ["cargo", "clippy"],
  run: ["--quiet", "--workspace", "--color=never"],
  projects: { find: cargoWorkspaceOf },
  tree: true,
  isOnlySuggested: true,
  byHand: { start: "cargo clippy", whole: "--workspace|--all|", needs: /^Cargo\.toml$/ },
};

async function cargoWorkspaceOf(staged: Tree, path: string): Promise<string[]> {
  const crates = directoriesAbove(path).filter((above) => staged.has(`${above}Cargo.toml`));
  for (const above of crates) {
    const manifest = (await staged.readSettings(`${above}Cargo.toml`)) ?? "";
    const [workspace] = /^\[workspace\][^]*?(?=^\[|$(?![^]))/m.exec(manifest) ?? [];
    const excluded = /^exclude\s*=\s*\[[^\]]*/m
      .exec(workspace ?? "")?.[0]
      .match(/(?<=["'])[^"',\s]+(?=["'])/g);
    const isExcluded = excluded?.some((name) => path.startsWith(posix.join(above, name, "/")));
    if (workspace !== undefined && !isExcluded) return [above];
  }
  return crates.slice(0, 1);
}
