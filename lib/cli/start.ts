/**
 * Runs one of the two bundles. The build makes each a function, in ASCII, which is quickest to
 * read.
 */
import fs from "node:fs";
import module from "node:module";
import { build, shippedFile } from "../system/build.ts";
import { runCompiled } from "../system/compiled.ts";

type Bundle = (require: NodeJS.Require, filename: string, dirname: string) => void;

const [command, next] = process.argv.slice(2);
const isHook =
  next === undefined ? command === "pre-commit" : command === "hook" && !next.startsWith("-");
const name = isHook ? "main-hook" : "main";
const file = shippedFile(`${name}.cjs`);

const { value, keep } = runCompiled(name, file, fs.readFileSync(file, "latin1"), build.id);
process.once("exit", keep);
(value as Bundle)(module.createRequire(file), file, shippedFile("."));
