/** Turns what Perl::Tidy reports about a file into findings. The file is called `<source>` there. */
import type { Finding } from "../../tool/finding.ts";

/** A list from an option such as --warn-variable-types. */
const SCAN = /^.*Begin scan for (--[\w-]+).*\n([^]*?)^.*End scan for.*$/gm;

export function perltidyFindings(output: string, path: string): Finding[] {
  const listed: Finding[][] = [];
  const rest = output.replace(SCAN, (scan, rule: string, list: string) => {
    const findings = list.split("\n").flatMap((text): Finding[] => {
      const {
        line,
        message = "",
        key,
        keyLine,
      } = /^(?:<source>: *)?(?:(?<line>\d+): *(?<message>.*)|(?<key>.+),(?<keyLine>\d+))$/.exec(
        text,
      )?.groups ?? {};
      const at = Number(line ?? keyLine);
      return at
        ? [
            {
              severity: "error",
              line: at,
              rule,
              message: key ? `the key ${key} is used only here` : message,
            },
          ]
        : [];
    });
    listed.push(findings);
    return findings.length > 0 ? "" : scan;
  });
  const findings = listed.flat();
  return findings.length > 0 && remarksIn(rest).length === 0
    ? findings
    : [findingFrom(rest, path), ...findings];
}

function remarksIn(output: string): string[] {
  const noise = /Begin Error Output Stream|Perltidy version is|^(<source>:)?\s*$|save a full \.LOG/;
  return output.split("\n").filter((line) => !noise.test(line));
}

/**
 * Perl::Tidy quotes source lines and underlines them between its remarks, which start with a line
 * number.
 */
function findingFrom(output: string, path: string): Finding {
  const lines = remarksIn(output);
  const prefix = /^(?:<source>:)? *(\d+): */;
  const isUnderline = (line = ""): boolean => /^[\s-]*\^[\s^-]*$/.test(line);
  const remarks = lines.filter((line, i) => !isUnderline(line) && !isUnderline(lines[i + 1]));
  const [message = "Perl::Tidy reported an error", ...rest] = remarks.map((line) =>
    line.replace(prefix, "").replaceAll("<source>", path).trim(),
  );
  const line =
    /most recent un-matched \S+ is on line (\d+)/.exec(output) ??
    lines.map((text) => prefix.exec(text)).find(Boolean);
  return {
    severity: "error",
    message,
    line: Number(line?.[1]) || undefined,
    detail: rest.join("\n"),
  };
}
