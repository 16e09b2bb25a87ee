import fs from "node:fs";
import { attempt } from "../system/errors.ts";
import { digest } from "../system/hash.ts";
import type { Repository } from "./repository.ts";
import type { Tree } from "./tree.ts";

const KEYS =
  /^(core\.(autocrlf|eol|symlinks|filemode|attributesfile|sparsecheckout(cone)?)$|filter\.)/;

/** A hash of all that decides which files a checkout of `tree` has, and in which form. */
export async function checkoutSettings(repo: Repository, tree: Tree): Promise<string> {
  const { HOME = "", XDG_CONFIG_HOME = `${HOME}/.config` } = repo.env;
  const config = await repo.config();
  const files = [
    `${repo.gitDir}/info/sparse-checkout`,
    `${repo.commonDir}/info/attributes`,
    config.get("core.attributesfile")?.replace(/^~/, HOME) ?? `${XDG_CONFIG_HOME}/git/attributes`,
  ];
  return digest(
    ...[...config].filter(([key]) => KEYS.test(key)).flat(),
    ...files.map((file) => attempt(() => fs.readFileSync(file)) ?? ""),
    ...tree.endingIn(".gitattributes").flatMap(({ path, oid }) => [path, oid]),
  );
}
