import fs from "node:fs";
import { directoryOf } from "../system/paths.ts";
import type { Ecosystem } from "./ecosystem.ts";

const SCRIPTS = ["build", "settings"].flatMap((name) => [`${name}.gradle`, `${name}.gradle.kts`]);

export const gradle: Ecosystem = {
  names: { cache: /\.gradle/ },
  // Gradle checks each output against its inputs, and removes the outputs whose source is gone.
  isCache: (directory) =>
    directory.endsWith("/build") &&
    SCRIPTS.some((script) => fs.existsSync(directoryOf(directory) + script)),
};
