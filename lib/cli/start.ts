/**
 * Runs one of the two bundles from V8's compiled code, which saves most of its start-up. Node can do this itself
 * only from 22.1. The code is kept beside the bundle, so whoever can change one can change the other.
 */
import { createHash } from "node:crypto";
import fs from "node:fs";
import module from "node:module";
import vm from "node:vm";
import { build, shippedFile } from "../system/build.ts";
import { attempt } from "../system/errors.ts";

const [command, next] = process.argv.slice(2);
const isHook =
  next === undefined ? command === "pre-commit" : command === "hook" && !next.startsWith("-");
const name = isHook ? "main-hook" : "main";
const bundle = shippedFile(`${name}.cjs`);
const codeFile = shippedFile(`${name}-${process.version}-${process.arch}.compiled`);

const checksum = (code: Buffer): Buffer =>
  createHash("sha1").update(build.id).update(code).digest();

/** V8 does not check what it is given, and would crash on a damaged file. */
function readCode(): Buffer | undefined {
  const stored = attempt(() => fs.readFileSync(codeFile));
  const code = stored?.subarray(20);
  return code && stored?.subarray(0, 20).equals(checksum(code)) ? code : undefined;
}

function saveCode(): void {
  fs.accessSync(shippedFile("."), fs.constants.W_OK);
  const code = script.createCachedData();
  fs.writeFileSync(codeFile, Buffer.concat([checksum(code), code]));
}

const cachedData = readCode();
// The build makes it one function, in ASCII, which takes the least time to read.
const source = fs.readFileSync(bundle, "latin1");
const script = new vm.Script(source, { filename: bundle, cachedData });
if (!cachedData || script.cachedDataRejected) process.once("exit", () => attempt(saveCode));

const run = script.runInThisContext() as (require: NodeJS.Require, ...places: string[]) => void;
run(module.createRequire(bundle), bundle, shippedFile("."));
