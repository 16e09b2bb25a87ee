/** For files and directories that need not be there. */
import fs from "node:fs";
import { attempt } from "./errors.ts";

/** Empty if it cannot be listed. */
export const namesInDirectory = (directory: fs.PathLike): string[] =>
  attempt(() => fs.readdirSync(directory)) ?? [];

/** Empty if it cannot be listed. */
export const childrenOf = (directory: fs.PathLike): fs.Dirent[] =>
  attempt(() => fs.readdirSync(directory, { withFileTypes: true })) ?? [];

/** Undefined if it cannot be read. */
export const readText = (file: string): string | undefined =>
  attempt(() => fs.readFileSync(file, "utf8"));
