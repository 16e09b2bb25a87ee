import { matcher } from "../../config/globs.ts";
import { globs } from "../../config/options.ts";
import { option } from "../../config/values.ts";
import { type FileResult, linterOf } from "../../exec/each-file.ts";
import { directoriesAbove } from "../../system/paths.ts";
import { skipping, type SourceFile, type Tool } from "../../tool/tool.ts";
import { ownOptions } from "./guard.ts";

/** Files whose own programs allow comments and trailing commas. */
const WITH_COMMENTS = matcher([
  "*.{jsonc,code-workspace,code-snippets}",
  "{ts,js}config{,.*,-*,_*}.json",
  "*.tsconfig.json",
  "**/{.vscode,.devcontainer,.zed}/**/*.json",
  ".{eslintrc,oxlintrc,oxfmtrc,babelrc,devcontainer,markdownlint,cspell}.json",
  "{babel.config,devcontainer,deno,turbo,tslint,typedoc,api-extractor,rush,nx,cspell,knip,language-configuration,launchSettings}.json",
  "appsettings{,.*}.json",
  "{.mocharc,renovate,.renovaterc,pyrightconfig,angular,global,dprint,.dprint,cSpell,.cSpell,cspell.config}.json",
  // Shared bases of tsconfig.json, and the settings of Rush.
  "**/{tsconfig,tsconfigs,typescript-config,config-typescript}/*.json",
  "**/common/config/rush/*.json",
  // npm reads its own files strictly, wherever they are.
  "!{package,package-lock}.json",
]);

const options = {
  "allow-comments": option(globs, "More JSON files that may have comments and trailing commas."),
};

interface ParseError {
  message: string;
  next?: string;
  offset?: number;
  line?: number;
  column?: number;
}

export const syntax: Tool = {
  name: "syntax",
  aliases: ["check-json", "check-yaml", "check-toml", "JsonSyntax", "YamlSyntax"],
  summary: "refuses JSON, YAML and TOML that do not parse",
  defaults: { include: "*.{json,jsonc,yml,yaml,toml}" },
  options,
  open(context) {
    const { "allow-comments": allowed = [] } = ownOptions(options, context);
    const isAllowed = matcher(allowed, context.options.cwd);
    const isHelmTemplate = (path: string): boolean =>
      directoriesAbove(path).some(
        (above) =>
          above.endsWith("templates/") && context.staged.has(`${above.slice(0, -10)}Chart.yaml`),
      );

    async function check({ path, content }: SourceFile): Promise<FileResult> {
      const text = content
        .read()
        .toString()
        .replace(/^\ufeff/, "");
      const error = await (/\.ya?ml$/i.test(path)
        ? inYaml(text)
        : /\.toml$/i.test(path)
          ? inToml(text)
          : inJsonFile(text, WITH_COMMENTS(path) || isAllowed(path)));
      if (!error) return {};
      const before = text.slice(0, error.offset).split("\n");
      const { message, line = before.length, column = (before.at(-1)?.length ?? 0) + 1 } = error;
      const { next } = error;
      return {
        findings: [{ severity: "error", message, line, column, next, isSyntaxError: true }],
      };
    }

    return {
      skips: skipping(isHelmTemplate, "it is a Helm template"),
      linter: linterOf(context, check),
    };
  },
};

async function inJsonFile(text: string, isLenient: boolean): Promise<ParseError | undefined> {
  const error = await inJson(text, isLenient);
  if (!error || isLenient || !text.trim() || (await inJson(text, true))) return error;
  const next =
    "If its program allows comments and trailing commas, list it in `allow-comments` for syntax in .tidyhook.yml.";
  return { ...error, next };
}

async function inJson(text: string, isLenient: boolean): Promise<ParseError | undefined> {
  const { printParseErrorCode, visit } = await import("jsonc-parser");
  let first: ParseError | undefined;
  try {
    visit(
      text,
      {
        onError(code, offset) {
          const words = printParseErrorCode(code)
            .replace(/\B[A-Z]/g, " $&")
            .toLowerCase();
          first ??= { message: `not valid JSON: ${words}`, offset };
        },
      },
      { disallowComments: !isLenient, allowTrailingComma: isLenient, allowEmptyContent: isLenient },
    );
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return first ?? { message: "it is nested too deeply to be parsed", offset: 0 };
  }
  return first;
}

async function inYaml(text: string): Promise<ParseError | undefined> {
  const { isAlias, isMap, isNode, isScalar, parseAllDocuments, visit } = await import("yaml");
  // The library's own search for duplicate keys is quadratic.
  for (const document of parseAllDocuments(text, {
    prettyErrors: false,
    uniqueKeys: false,
    intAsBigInt: true,
    logLevel: "silent",
  })) {
    const errors = document.errors.map(({ message, pos }): ParseError => ({
      message,
      offset: pos[0],
    }));
    const anchors = new Set<string | undefined>();
    visit(document, (_, node) => {
      if (isAlias(node) && !anchors.has(node.source))
        errors.push({
          message: `the alias *${node.source} has no anchor`,
          offset: node.range?.[0],
        });
      if (isNode(node) && !isAlias(node)) anchors.add(node.anchor);
      const keys = new Set<string>();
      for (const { key } of isMap(node) ? node.items : []) {
        if (!isScalar(key) || key.source === "<<") continue;
        // A float may have lost digits, so it is compared as it is written.
        const isFloat = typeof key.value === "number";
        const identity = `${typeof key.value} ${String(isFloat ? key.source : key.value)}`;
        if (keys.has(identity))
          errors.push({
            message: `the key ${String(key.value)} is there twice`,
            offset: key.range?.[0],
          });
        keys.add(identity);
      }
    });
    if (errors[0]) return { ...errors[0], message: `not valid YAML: ${errors[0].message}` };
  }
  return undefined;
}

async function inToml(text: string): Promise<ParseError | undefined> {
  const { parse, TomlError } = await import("smol-toml");
  try {
    parse(text, { integersAsBigInt: "asNeeded" });
    return undefined;
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.replace(/^Invalid TOML document: |\n[^]*/g, "");
    return { message: `not valid TOML: ${cause}`, line: error.line, column: error.column };
  }
}
