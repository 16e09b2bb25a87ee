/** The changes to a package.json that a switch needs. */
import { applyEdits, findNodeAtLocation, modify, parseTree } from "jsonc-parser";
import type { ConfiguredManager } from "../install/old-managers.ts";
import type { PackageManager } from "../system/package-manager.ts";
import { asData, asStrings, type Data } from "./project-files.ts";

export interface ManifestEdit {
  path: string;
  keys: string[];
  /** Undefined removes the key. */
  value?: string;
}

/** An install without dev dependencies has no tidyhook. Unlike `true`, `exit 0` works on Windows too. */
const INSTALL_HOOK = "tidyhook install || exit 0";

export const scriptsOf = (manifest: Data | undefined): Map<string, string> =>
  new Map(
    Object.entries(asData(manifest?.scripts) ?? {}).map(([name, line]) => [
      name,
      asStrings(line).join(),
    ]),
  );

/** The script that is to install the hooks. Undefined if there is none that only the team runs. */
export function installingScript(
  manifest: Data,
  { runsPrepare }: PackageManager,
): string | undefined {
  if (runsPrepare) return "prepare";
  // `postinstall` also runs for all who install a published package, unless pinst takes it out.
  const isPublished = manifest.private !== true && !!manifest.name;
  return isPublished && !scriptsOf(manifest).get("prepack")?.includes("pinst")
    ? undefined
    : "postinstall";
}

/** The new text of each script that changes. An empty one is to be removed. */
export function editedScripts(
  manifest: Data,
  managers: readonly Pick<ConfiguredManager, "installer" | "scripts">[],
  installing: string | undefined,
): Map<string, string> {
  const edited = new Map<string, string>();
  for (const { installer, scripts } of managers)
    for (const [name, line] of scripts) {
      const rest = without(edited.get(name) ?? line, installer);
      if (rest !== undefined) edited.set(name, rest);
    }
  if (!installing) return edited;
  const line = (edited.get(installing) ?? scriptsOf(manifest).get(installing) ?? "").replace(
    /[;\s]+$/,
    "",
  );
  if (!/\btidyhook\S* install\b/.test(line))
    edited.set(installing, line ? `${line} && (${INSTALL_HOOK})` : INSTALL_HOOK);
  return edited;
}

/** A script without the part that installs a manager's hooks. Undefined if that cannot be cut out. */
function without(line: string, installer: RegExp): string | undefined {
  const parts = line.match(/(?:'[^']*'|"(?:\\.|[^"\\])*"|\([^()]*\)|(?!&&)[^;])+(?:&&|;)?/g) ?? [];
  const isOneCommand = (part: string): boolean =>
    !/^\s*\((?!\s*cd [^&]*&&[^&;]*\)).*(&&|;).*\)/.test(part);
  if (/(^|[\s;])(if|for|case|\{)\s/.test(line.replace(/'[^']*'|"(?:\\.|[^"\\])*"/g, "")))
    return /^if [^;]*; *then [^;&]*; *fi$/.test(line) ? "" : undefined;
  if (parts.some((part) => installer.test(part) && !isOneCommand(part))) return undefined;
  const rest = parts
    // It sets up more than the hooks.
    .map((part) =>
      installer.test(part)
        ? part.replace(/^(\s*vp config).*?(\s*(&&|;)?)$/, "$1 --no-hooks$2")
        : part,
    )
    .filter((part) => !installer.test(part));
  // A test, such as for CI, is of no use with nothing after it.
  while (/^\s*(cd|is-ci|test|\[)(\s|$|&|;)[^|]*$/.test(rest.at(-1) ?? "")) rest.pop();
  return rest
    .join("")
    .replace(/\s*(&&|;)$/, "")
    .trim();
}

/** The rest of the text keeps its layout. */
export function withEdits(text: string, edits: readonly ManifestEdit[]): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0];
  const formattingOptions = indent
    ? { insertSpaces: !indent.includes("\t"), tabSize: indent.length }
    : undefined;
  return edits.reduce((result, { keys, value }) => {
    const tree = parseTree(result);
    const property = tree && findNodeAtLocation(tree, keys)?.parent;
    // Formatting also spreads a list on the line before, so it is only for an edit that adds or loses a line break.
    const isInLine =
      property && (value !== undefined || property.parent?.children?.[0] !== property);
    return applyEdits(result, modify(result, keys, value, isInLine ? {} : { formattingOptions }));
  }, text);
}
