/**
 * Runs one of the two bundles. The build makes each a function, in ASCII, which is quickest to
 * read.
 */
import fs from "node:fs";
import module from "node:module";
import { build, shippedFile } from "../system/build.ts";
import { runCompiled } from "../system/compiled.ts";
import { unpackOwnDependencies } from "./own-dependencies.ts";

type Bundle = (
  require: NodeJS.Require,
  filename: string,
  dirname: string,
  kindsOfWork: Set<string>,
) => void;

const [command, ...args] = process.argv.slice(2);
// Our flags need the bundle that has yargs. Other flags are git's arguments, as in `pre-rebase --root`.
const hasFlag =
  !!args[0]?.startsWith("-") ||
  args.some((arg) => /^(-[hVqv]+|--(help|version|quiet|verbose|(no-)?cache)?)$/.test(arg));
const isHook =
  args.length === 0
    ? command === "pre-commit" || command === "work-ahead"
    : command === "hook" && !hasFlag;
// An editor's call on each save is as urgent as a hook.
const isSave =
  command === "fix" &&
  args.filter((arg) => !/^--(format-only|changed|quiet)$/.test(arg)).length === 2 &&
  /^[^-]/.test(args.includes("--stdin") ? (args[args.indexOf("--stdin") + 1] ?? "") : "");
const name = isHook || isSave ? "main-hook" : "main";
const file = shippedFile(`${name}.cjs`);

unpackOwnDependencies();
// Reading compiled code takes time too, so a save, the background run and a hook each keep their own.
const use = isSave ? "-save" : command === "work-ahead" ? "-ahead" : "";
const { value, keep } = runCompiled(name + use, file, fs.readFileSync(file, "latin1"), build.id);
const kindsOfWork = new Set<string>();
process.once("exit", () => keep(kindsOfWork));
(value as Bundle)(module.createRequire(file), file, shippedFile("."), kindsOfWork);
