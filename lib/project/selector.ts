/** Which files a tool's globs take. */
import {
  excludeMatcher,
  includeMatcher,
  matcher,
  type PathTest,
  regexMatcher,
  startsInterpreter,
} from "../config/globs.ts";
import { directoriesAbove } from "../system/paths.ts";
import type { Candidate } from "../tool/tool.ts";
import type { ConfiguredTool } from "./resolve-tools.ts";

/** Gives the reason why the tool does not take a file, or undefined. */
export function selectorOf(configured: ConfiguredTool): (file: Candidate) => string | undefined {
  const { options, excludes, prefix, overridden, origins } = configured;
  const { exclude, shebang: interpreters, cwd } = options;
  const lists = excludes.map((layer) => from(layer.prefix, () => matcher(layer.exclude)));
  const isInLists: PathTest = (path) => lists.some((test) => test(path));
  const start = origins.exclude ?? "";
  const isInOwn = from(start, () =>
    excludeMatcher((path) => isInLists(start + path), exclude, cwd.slice(start.length)),
  );
  const isIncluded = includeOf(configured) ?? (() => !interpreters);
  const required = regexTestsOf(configured, "include-regex");
  const refused = regexTestsOf(configured, "exclude-regex");
  return ({ path, shebang }) => {
    if (!path.startsWith(prefix)) return IN_OTHER_PACKAGE;
    if (overridden.size > 0 && directoriesAbove(path).some((above) => overridden.has(above)))
      return IN_OTHER_PACKAGE;
    if (!path.startsWith(cwd)) return "it is not below `cwd`";
    if (isInOwn(path)) return "`exclude` matches it";
    if (refused.some((test) => test(path))) return "`exclude-regex` matches it";
    if (required.some((test) => !test(path))) return "`include-regex` does not match it";
    if (isIncluded(path) || (shebang && interpreters && startsInterpreter(shebang, interpreters)))
      return undefined;
    return "`include` does not match it";
  };
}

export const IN_OTHER_PACKAGE = "another package's config holds for it";

export function includeOf({
  options: { include, cwd },
  origins,
}: ConfiguredTool): PathTest | undefined {
  const start = origins.include ?? "";
  return include && from(start, () => includeMatcher(include, cwd.slice(start.length)));
}

export function regexTestsOf(
  { options, origins }: ConfiguredTool,
  key: "include-regex" | "exclude-regex",
): PathTest[] {
  return (options[key] ?? []).map((pattern) =>
    from(origins[key] ?? "", () => regexMatcher(pattern)),
  );
}

/** For globs that start in a package. The globs are compiled only if a file is in that package. */
function from(prefix: string, compile: () => PathTest): PathTest {
  let test: PathTest | undefined;
  return (path) => path.startsWith(prefix) && (test ??= compile())(path.slice(prefix.length));
}
