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
  const line = edited.get(installing) ?? scriptsOf(manifest).get(installing) ?? "";
  if (!/\btidyhook\S* install\b/.test(line)) edited.set(installing, withInstall(line));
  return edited;
}

function withInstall(line: string): string {
  if (!line.trim()) return INSTALL_HOOK;
  // Nothing can follow a comment, or a command in the background.
  return /(^|\s)#|&\s*$/.test(line)
    ? `(${INSTALL_HOOK}) && ${line}`
    : `${line.replace(/[;\s]+$/, "")} && (${INSTALL_HOOK})`;
}

const QUOTED = /'[^']*'|"(?:\\.|[^"\\])*"/g;
/** One command of a list, with the operator after it. */
const PART = new RegExp(`(?:${QUOTED.source}|\\([^()]*\\)|(?!&&)[^;])+(?:&&|;)?`, "g");
/** A test, such as for CI, or a change of directory. */
const GUARD = /^\s*(cd|is-ci|test|\[)(\s|$|&|;)[^|]*$/;
/** The words that start an installer, or make it optional, in shell or in `node -e`. */
const AROUND_INSTALLER =
  /^(-.*|[A-Z_\d]+|[./]+(git)?|\S*(husky|hook)\S*|pre-\w+|commit-msg|prek|npx|pnpm|yarn|bunx?|exec|x|dlx|node|git|config|init|install|true|false|exit|is-ci|test|if|then|fi|try|catch|require|import|throw|default|e|err(or)?|(e|err(or)?)\.code|process\.\S+|\.(install|default|then|catch)|\/dev\/null)$/;

function onlyInstalls(part: string, installer: RegExp): boolean {
  const rest = part.replace(/\bcd [\w./-]+|\becho [^;&|]*/g, "").replace(installer, "");
  return (rest.match(/[\w./-]+/g) ?? []).every((word) => AROUND_INSTALLER.test(word));
}

/** A script without the part that installs a manager's hooks. Undefined if that cannot be cut out. */
function without(line: string, installer: RegExp): string | undefined {
  if (onlyInstalls(line, installer) && !line.includes("vp config")) return "";
  if (/(^|[\s;])(if|for|case|\{)\s/.test(line.replace(QUOTED, ""))) return undefined;
  const kept: string[] = [];
  for (const part of line.match(PART) ?? []) {
    if (!installer.test(part)) kept.push(part);
    // It sets up more than the hooks.
    else if (/^\s*vp config/.test(part))
      kept.push(part.replace(/(vp config).*?(\s*(&&|;)?)$/, "$1 --no-hooks$2"));
    else if (!onlyInstalls(part, installer)) return undefined;
    else if (!part.endsWith("&&")) {
      // What has led up to the installer ends here too.
      while (GUARD.test(kept.at(-1) ?? "") && !kept.at(-1)?.endsWith(";")) kept.pop();
      kept.push(kept.pop()?.replace(/\s*&&$/, ";") ?? "");
    }
  }
  return kept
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
