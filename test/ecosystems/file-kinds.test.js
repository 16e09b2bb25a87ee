import { expect, test } from "vitest";
import {
  isCache,
  isSettingsName,
  isThrowaway,
  mayBeSettings,
} from "../../lib/ecosystems/file-kinds.ts";

const kindOf = (path) =>
  Object.entries({
    cache: isCache,
    throwaway: isThrowaway,
    settings: isSettingsName,
    data: mayBeSettings,
  }).find(([, test]) => test(path))?.[0] ?? "other";

test.each(
  Object.entries({
    cache: ".eslintcache web/.ruff_cache node_modules/.vite .next/cache .gradle",
    throwaway:
      "dev.log logs/a.log.1 .a.js.swp a.js~ #a.js# .idea .next/server .next/dev/static .zsh_history",
    settings:
      ".env .flake8 .editorconfig _clang-format pylintrc tsconfig.base.json ruff.toml .env.local",
    data: "api.json .config/tool.yaml go.mod",
    other:
      "a.js dist changelog src/blog log.ts .next/types .next/dev/types .next/types/routes.d.ts",
  }).flatMap(([kind, paths]) => paths.split(" ").map((path) => [path, kind])),
)("%s is %s", (path, kind) => expect(kindOf(path)).toBe(kind));
