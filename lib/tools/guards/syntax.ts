import { matcher } from "../../config/globs.ts";
import { type Answer, linterOf } from "../../exec/each-file.ts";
import { directoriesAbove } from "../../system/paths.ts";
import { skipping, type SourceFile, type Tool } from "../../tool/tool.ts";

/** Files whose own programs allow comments and trailing commas. */
const WITH_COMMENTS = matcher([
  "*.{jsonc,code-workspace,code-snippets}",
  "{ts,js}config{,.*,-*,_*}.json",
  "*.tsconfig.json",
  "**/{.vscode,.devcontainer,.zed}/**/*.json",
  ".{eslintrc,oxlintrc,oxfmtrc,babelrc,devcontainer,markdownlint,cspell}.json",
  "{babel.config,devcontainer,deno,turbo,tslint,typedoc,api-extractor,rush,nx,cspell,knip,language-configuration,launchSettings}.json",
  "appsettings{,.*}.json",
]);

interface ParseError {
  message: string;
  offset?: number;
  line?: number;
  column?: number;
}

export const syntax: Tool = {
  name: "syntax",
  summary: "refuses JSON, YAML and TOML that do not parse",
  defaults: { include: "*.{json,jsonc,yml,yaml,toml}" },
  open(context) {
    const isHelmTemplate = (path: string): boolean =>
      directoriesAbove(path).some(
        (above) =>
          above.endsWith("templates/") && context.staged.has(`${above.slice(0, -10)}Chart.yaml`),
      );

    async function check({ path, content }: SourceFile): Promise<Answer> {
      const text = content
        .read()
        .toString()
        .replace(/^\ufeff/, "");
      const error = await (/\.ya?ml$/i.test(path)
        ? inYaml(text)
        : /\.toml$/i.test(path)
          ? inToml(text)
          : inJson(text, WITH_COMMENTS(path)));
      if (!error) return {};
      const before = text.slice(0, error.offset).split("\n");
      const { message, line = before.length, column = (before.at(-1)?.length ?? 0) + 1 } = error;
      return { findings: [{ severity: "error", message, line, column, isSyntaxError: true }] };
    }

    return {
      skips: skipping(isHelmTemplate, "it is a Helm template"),
      linter: linterOf(context, check),
    };
  },
};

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
      const keys = new Set<unknown>();
      for (const { key } of isMap(node) ? node.items : []) {
        if (!isScalar(key) || key.source === "<<") continue;
        if (keys.has(key.value))
          errors.push({
            message: `the key ${String(key.value)} is there twice`,
            offset: key.range?.[0],
          });
        keys.add(key.value);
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
