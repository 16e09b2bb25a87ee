import { posix } from "node:path";
import * as v from "valibot";
import type { Tree } from "../../git/tree.ts";
import { messageOf, UserError } from "../../system/errors.ts";
import { directoriesAbove } from "../../system/paths.ts";
import type { Candidate } from "../../tool/tool.ts";
import { endings, named, type Preset } from "./preset.ts";

const edition = v.optional(v.union([v.string(), v.object({ workspace: v.boolean() })]));
const section = v.optional(v.object({ edition }));
const manifestSchema = v.object({
  package: section,
  workspace: v.optional(v.object({ package: section })),
});

export const rustfmt: Preset = {
  name: "rustfmt",
  summary: "formats Rust",
  kind: "formatter",
  files: { include: endings("rs") },
  install: "rustup component add rustfmt",
  oldestVersion: "1.5",
  settings: { ...named("rustfmt.toml"), ...named(".rustfmt.toml"), ...named("Cargo.toml") },
  // Given a file by name, rustfmt would also format the modules that the file declares.
  format: ["--emit=stdout"],
  argsFor: rustfmtArguments,
  isStandalone: true,
  pattern: /^error\S*: (?<message>.+)\n *--> (?<path>.+?):(?<line>\d+):(?<column>\d+)$/gm,
  tidies: "Rust",
  byHand: { valued: "--edition" },
};

/**
 * The arguments that `cargo fmt` would pass. rustfmt reads no Cargo.toml, and for stdin finds no settings
 * below the top.
 */
async function rustfmtArguments({ path }: Candidate, staged: Tree, cwd: string): Promise<string[]> {
  const above = directoriesAbove(path);
  const settings = above
    .flatMap((directory) => [`${directory}.rustfmt.toml`, `${directory}rustfmt.toml`])
    .find((file) => staged.has(file));
  const manifests = await Promise.all(
    above.map((directory) => readManifest(staged, `${directory}Cargo.toml`)),
  );
  const own = manifests.find((manifest) => manifest.package)?.package;
  const inherited = manifests.find((manifest) => manifest.workspace)?.workspace?.package?.edition;
  const year = typeof own?.edition === "object" ? inherited : own && (own.edition ?? "2015");
  return [
    ...(typeof year === "string" ? [`--edition=${year}`] : []),
    ...(settings ? [`--config-path=${posix.relative(`/${cwd}`, `/${settings}`)}`] : []),
  ];
}

async function readManifest(
  staged: Tree,
  path: string,
): Promise<v.InferOutput<typeof manifestSchema>> {
  const text = await staged.readSettings(path);
  const { parse } = await import("smol-toml");
  try {
    return v.parse(manifestSchema, parse(text ?? ""));
  } catch (error) {
    throw new UserError(
      `cannot be read: ${messageOf(error).split("\n", 1)[0] ?? ""}`,
      "Correct it, and stage it.",
      { path },
    );
  }
}
