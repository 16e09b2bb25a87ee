/** For files and directories that need not be there. */
import fs from "node:fs";
import { attempt } from "./errors.ts";

/** Empty if the directory cannot be listed. */
export const namesInDirectory = (directory: fs.PathLike): string[] =>
  attempt(() => fs.readdirSync(directory)) ?? [];

/** Empty if the directory cannot be listed. */
export const childrenOf = (directory: fs.PathLike): fs.Dirent[] =>
  attempt(() => fs.readdirSync(directory, { withFileTypes: true })) ?? [];

/** Undefined if the file cannot be read. */
export const readText = (file: string): string | undefined =>
  attempt(() => fs.readFileSync(file, "utf8"));
