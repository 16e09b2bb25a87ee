/** Rewrites the installed files that name the real project, so that their copies name the snapshot. */
import fs from "node:fs";
import path from "node:path";
import { escapeRegex } from "../system/text.ts";

/** A copied file. The copy of every path is that path below `base`. */
interface Copied {
  file: string;
  base: string;
  /** The real working tree. */
  root: string;
}

const PNP_DATA = /\/\.pnp\.(cjs|data\.json)$/;
/** What pip, uv, setuptools, hatch and others write for an editable install. */
const EDITABLE = /\/site-packages\/([^/]*\.(pth|egg-link)|_[^/]*editable[^/]*\.py)$/;
/** Linux before 5.1 reads no more of a script's first line. */
const MAX_SHEBANG = 127;

/** The bytes of the copy, or undefined if they are those of the original. */
export function relocated(copied: Copied): Buffer | undefined {
  const { file } = copied;
  const isScript = /\/bin\/[^/]+$/.test(file) && fs.existsSync(path.join(file, "../../pyvenv.cfg"));
  if (!isScript && !PNP_DATA.test(file) && !EDITABLE.test(file)) return undefined;
  const bytes = fs.readFileSync(file);
  const text = bytes.toString();
  if (bytes.includes(0) || !bytes.equals(Buffer.from(text))) return undefined;
  if (PNP_DATA.test(file)) return Buffer.from(relocatePackages(text, copied));
  const moved = relocatePaths(text, copied);
  return Buffer.from(isScript ? withUsableShebang(moved, copied) : moved);
}

function relocatePaths(text: string, { base, root }: Omit<Copied, "file">): string {
  const wholePath = new RegExp(`(?<=^|[\\s"'=:!])${escapeRegex(root)}(?=$|[/"':])`, "gm");
  return text.replace(wholePath, () => base + root);
}

/** A path that is too long for a shebang, or has a space, is started by sh. Python sees a string there. */
function withUsableShebang(script: string, { base }: Copied): string {
  return script.replace(
    /^#!(.*\/(?:python|pypy)[\w.]*)( -.*)?$/my,
    (line: string, python: string, flags: string | undefined) =>
      python.startsWith(base) && (Buffer.byteLength(line) > MAX_SHEBANG || /\s/.test(python))
        ? `#!/bin/sh\n'''exec' '${python.replaceAll("'", `'"'"'`)}'${flags ?? ""} "$0" "$@" #'''`
        : line,
  );
}

/**
 * Yarn Plug'n'Play lists each package by a path relative to this file. In the copy, installed
 * packages must still be the real ones, while workspaces are those of the snapshot.
 */
function relocatePackages(text: string, { file, base }: Copied): string {
  return text.replace(/(?<="packageLocation": ?")[^"]+/g, (location) => {
    const isInstalled = /^\.\.\/|\.zip\/|\/unplugged\//.test(location);
    return isInstalled
      ? `${path.relative(path.dirname(base + file), path.resolve(file, "..", location))}/`
      : location;
  });
}
