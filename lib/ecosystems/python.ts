import fs from "node:fs";
import path from "node:path";
import { attempt } from "../system/errors.ts";
import { namesInDirectory, readText } from "../system/optional-files.ts";
import { escapeRegex } from "../system/text.ts";
import type { CopiedFile, Ecosystem } from "./ecosystem.ts";
import { movedIntoCopy } from "./search-paths.ts";

/** What pip, uv, setuptools, hatch and others write for an editable install. */
const EDITABLE = /\/site-packages\/([^/]*\.(pth|egg-link)|_[^/]*editable[^/]*\.py)$/;
/** Linux before 5.1 reads no more of a script's first line. */
const MAX_SHEBANG = 127;

const isEnvironment = (directory: string): boolean => fs.existsSync(`${directory}/pyvenv.cfg`);

export const python: Ecosystem = {
  names: { scratch: /__pycache__/ },
  packages: {
    directory: ".venv",
    isDirectory: isEnvironment,
    programs: ".venv/bin",
    stateFiles: () => ["conda-meta/history", "pyvenv.cfg"],
    // These directories hold the scripts and the editable installs.
    unlinkable: (venv) =>
      isEnvironment(venv)
        ? { directories: [`${venv}/bin`, ...sitesOf(venv), ...sitesOf(venv, "lib64")] }
        : undefined,
    relocation(copied) {
      const { file } = copied;
      if (/\/bin\/[^/]+$/.test(file) && isEnvironment(path.join(file, "../..")))
        return (text) => withUsableShebang(relocatePaths(text, copied), copied);
      return EDITABLE.test(file) ? (text) => relocatePaths(text, copied) : undefined;
    },
  },
  variables: (start) => ({
    // uv would find the packages out of date, and reinstall them through the links.
    UV_NO_SYNC: "1",
    // An activated virtual environment names the real project in these variables.
    ...(start.isWholeTree && movedIntoCopy(["VIRTUAL_ENV", "PYTHONPATH"], start)),
  }),
};

export function sitesOf(environment: string, lib = "lib"): string[] {
  return namesInDirectory(`${environment}/${lib}`)
    .filter((name) => /^(python|pypy)/.test(name))
    .map((version) => `${environment}/${lib}/${version}/site-packages`);
}

/** The active virtual and conda environments that lie outside the project. */
export function activeEnvironments(root: string, env: NodeJS.ProcessEnv): string[] {
  return [env.VIRTUAL_ENV, env.CONDA_PREFIX]
    .flatMap((prefix) => (prefix && attempt(() => fs.realpathSync(prefix))) || [])
    .filter((prefix) => !`${prefix}/`.startsWith(`${root}/`));
}

/** Whether an environment has an editable install of the project, which leads to the real files. */
export function leadsToProject(environment: string, root: string): boolean {
  return sitesOf(environment).some((site) =>
    namesInDirectory(site).some(
      (name) =>
        /\.(pth|egg-link)$|editable.*\.py$/.test(name) &&
        readText(`${site}/${name}`)?.includes(root),
    ),
  );
}

function relocatePaths(text: string, { base, root }: CopiedFile): string {
  const wholePath = new RegExp(`(?<=^|[\\s"'=:!])${escapeRegex(root)}(?=$|[/"':])`, "gm");
  return text.replace(wholePath, () => base + root);
}

/** A path that is too long for a shebang, or has a space, is started by sh. Python sees a string there. */
function withUsableShebang(script: string, { base }: CopiedFile): string {
  return script.replace(
    /^#!(.*\/(?:python|pypy)[\w.]*)( -.*)?$/my,
    (line: string, python: string, flags: string | undefined) =>
      python.startsWith(base) && (Buffer.byteLength(line) > MAX_SHEBANG || /\s/.test(python))
        ? `#!/bin/sh\n'''exec' '${python.replaceAll("'", `'"'"'`)}'${flags ?? ""} "$0" "$@" #'''`
        : line,
  );
}
