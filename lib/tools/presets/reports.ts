/** Reads the reports that no single pattern can. Each gives undefined for output of another form. */
import * as v from "valibot";
import type { Finding } from "../../tool/finding.ts";

const fromJson = <T extends v.GenericSchema>(
  schema: T,
  text: string,
): v.InferOutput<T> | undefined => {
  const parsed = v.safeParse(v.pipe(v.string(), v.parseJson(), schema), text);
  return parsed.success ? parsed.output : undefined;
};

const BIOME_LINE =
  /^::(?<level>\w+) title=(?<rule>[^,]+),file=(?<path>.+?),line=(?<line>\d+),endLine=\d+,col=(?<column>\d+),endColumn=\d+::(?<message>.*)$/gm;

/** Biome writes workflow commands, in which a few characters are escaped. */
export function parseBiome(stdout: string): Finding[] | undefined {
  const unescaped = (text = ""): string => text.replace(/%(25|0A|0D|2C|3A)/g, decodeURIComponent);
  const findings = Array.from(stdout.matchAll(BIOME_LINE), ({ groups = {} }): Finding => ({
    severity: groups.level === "error" ? "error" : "warning",
    path: unescaped(groups.path),
    line: Number(groups.line) || undefined,
    column: Number(groups.column) || undefined,
    message: unescaped(groups.message),
    rule: groups.rule,
    isSyntaxError: groups.rule === "parse",
  }));
  return findings.length > 0 ? findings : undefined;
}

const span = v.object({ line: v.number(), column: v.number() });
const oxlintReport = v.object({
  diagnostics: v.array(
    v.object({
      message: v.string(),
      code: v.optional(v.string()),
      severity: v.string(),
      filename: v.optional(v.string()),
      labels: v.optional(v.array(v.object({ span })), []),
    }),
  ),
});

export function parseOxlint(stdout: string): Finding[] | undefined {
  const report = fromJson(oxlintReport, stdout.slice(Math.max(0, stdout.search(/^\{/m))));
  return report?.diagnostics.map(({ message, code, severity, filename, labels: [label] }) => ({
    severity: severity === "error" ? "error" : "warning",
    path: filename,
    ...label?.span,
    message,
    rule: code,
    isSyntaxError: code === undefined,
  }));
}

const ruffReport = v.array(
  v.object({
    code: v.nullish(v.string()),
    message: v.string(),
    filename: v.nullish(v.string()),
    location: v.nullish(v.object({ row: v.number(), column: v.number() })),
  }),
);

export function parseRuff(stdout: string): Finding[] | undefined {
  return fromJson(ruffReport, stdout)?.map(({ code, message, filename, location }) => ({
    severity: "error",
    path: filename ?? undefined,
    line: location?.row,
    column: location?.column,
    message,
    rule: code ?? undefined,
    // The code of a syntax error has changed twice.
    isSyntaxError: /^(E9\d\d|invalid-syntax|)$/.test(code ?? ""),
  }));
}
