import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import { noImportCycles } from "./scripts/no-import-cycles.js";

/** Each layer may import only from those below it. */
const layers = [
  ["cli"],
  ["init", "doctor"],
  ["install", "ahead"],
  ["sources"],
  ["pipeline"],
  ["project"],
  ["report", "directory"],
  ["undo"],
  ["tools"],
  ["exec"],
  ["tool"],
  ["workers"],
  ["config"],
  ["git"],
  ["ecosystems"],
  ["system"],
];

export default defineConfig(
  { ignores: ["dist", "fixtures"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["lib/**/*.ts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { "no-import-cycles": noImportCycles } } },
    rules: {
      "local/no-import-cycles": "error",
      "no-console": "error",
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  {
    // Beside cli/, the scripts that run as a process or thread of their own.
    files: ["lib/**/*.ts"],
    ignores: ["lib/cli/**", "**/{worker,serve,server,inputs,script-config,call-function}.ts"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...["env", "argv", "cwd", "chdir", "exit", "on", "once", "stdin", "stdout", "stderr"].map(
          (property) => ({ object: "process", property, message: "Take it from the Invocation." }),
        ),
      ],
    },
  },
  layers.slice(1).map((layer, depth) => ({
    files: layer.map((name) => `lib/${name}/**/*.ts`),
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: layers
            .slice(0, depth + 1)
            .flatMap((above) => above.map((n) => `../**/${n}/**`)),
        },
      ],
    },
  })),
);
