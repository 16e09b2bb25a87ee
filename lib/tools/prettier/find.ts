/** Which prettier formats the files of a directory: the project's own, or else ours. */
import { createRequire } from "node:module";
import path from "node:path";
import { packagesRootFor } from "../../config/borrowed-packages.ts";
import {
  declaredDependency,
  type Dependency,
  packageVersion,
  pnpProject,
} from "../../exec/node-packages.ts";
import { UserError } from "../../system/errors.ts";
import { installedPackage } from "../../system/installed-package.ts";
import { installDependencies } from "../../system/package-manager.ts";
import type { ToolContext } from "../../tool/tool.ts";

export interface FoundPrettier {
  /** The directory of the package. Under Plug'n'Play, the directory that depends on prettier. */
  copy: string;
  /** Set under Plug'n'Play: the directory that depends on prettier, as a prefix. */
  pnp?: string;
  /** The project depends on prettier, but prettier is not installed, so `copy` is tidyhook's own. */
  missing?: Dependency & { next: string };
}

export async function findPrettier(
  { repo, staged }: Pick<ToolContext, "repo" | "staged">,
  prefix: string,
): Promise<FoundPrettier> {
  const isPnp = pnpProject(repo.root, prefix) !== undefined;
  const installed = isPnp
    ? undefined
    : installedPackage("prettier", `${packagesRootFor(repo, staged, prefix)}/${prefix}`);
  if (installed) return { copy: installed };
  const wanted = await declaredDependency(staged, "prettier", prefix);
  if (wanted && isPnp) return { copy: path.resolve(repo.root, wanted.prefix), pnp: wanted.prefix };
  const ours =
    installedPackage("prettier", import.meta.dirname) ??
    path.dirname(createRequire(import.meta.url).resolve("prettier/package.json"));
  const missing = wanted && {
    ...wanted,
    next: `${installDependencies(repo.root, wanted.prefix)}.`,
  };
  return { copy: ours, missing };
}

/**
 * tidyhook's own prettier is used instead, with a warning. Fails if the project wants another major version,
 * as major versions format differently.
 */
export function reportMissing({ copy, missing }: FoundPrettier, warn: ToolContext["warn"]): void {
  if (!missing) return;
  const place = { path: `${missing.prefix}package.json` };
  const ours = packageVersion(copy);
  const major = /^[~^=v]*(\d+)/.exec(missing.range)?.[1];
  const cause = `depends on prettier ${missing.range}, which is not installed`;
  const { next } = missing;
  if (major && !ours.startsWith(`${major}.`)) throw new UserError(cause, next, place);
  warn({ ...place, message: `${cause}; tidyhook's own ${ours} was used`, next });
}
