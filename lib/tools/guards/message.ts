import { count, option } from "../../config/values.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Tool } from "../../tool/tool.ts";
import { readMessage } from "./commit-message.ts";
import { eventOf, ownOptions } from "./guard.ts";

const options = {
  "subject-width": option(count, "The most characters in the first line. Default: 60."),
  "body-width": option(count, "The most characters in any other line. Default: 72."),
};

/** The segmenter copies its whole input for each character, so it gets a word at a time. */
function widthOf(line: string): number {
  const segmenter = new Intl.Segmenter();
  const pieces = line.match(/ ?[^ ]{1,500}| /gu) ?? [];
  return pieces.reduce(
    (sum, piece) =>
      sum + (/^[ -~]*$/.test(piece) ? piece.length : [...segmenter.segment(piece)].length),
    0,
  );
}

/** A URL, or a trailer with an address, cannot be wrapped. */
const UNBREAKABLE = /\w:\/\/\S|^[\w-]+-by: /i;

export const message: Tool = {
  name: "message",
  aliases: [
    "EmptyMessage",
    "TextWidth",
    "CapitalizedSubject",
    "TrailingPeriod",
    "SingleLineSubject",
  ],
  summary: "requires a commit message, and warns about its style",
  options,
  defaults: { hook: "commit-msg" },
  open: (context) => ({
    async check() {
      const event = eventOf(context, "commit-msg", "applypatch-msg");
      const { lines, isGenerated } = await readMessage(context.repo, event);
      const [subject, second] = lines;
      if (!subject)
        return [
          {
            severity: "error",
            message: "the message is empty",
            next: "Commit again, and write one.",
          },
        ];
      if (isGenerated) return [];

      const { "subject-width": inSubject = 60, "body-width": inBody = 72 } = ownOptions(
        options,
        context,
      );
      const tooWide = (what: string, line: string, most: number): string | false =>
        line.length > most &&
        widthOf(line) > most &&
        `${what} has ${widthOf(line)} characters, more than ${most}`;
      const remarks: [rule: string, message: string | false][] = [
        ["subject-width", tooWide("the subject", subject, inSubject)],
        ["capital", /^\p{Ll}/u.test(subject) && "the subject should start with a capital letter"],
        ["full-stop", /(?<!\.)\.$/.test(subject) && "the subject should not end with a full stop"],
        ["blank-line", !!second && "the second line should be blank"],
        ...lines.map((line, i): [string, string | false] => [
          "body-width",
          i > 0 && !UNBREAKABLE.test(line) && tooWide(`line ${i + 1}`, line, inBody),
        ]),
      ];
      return remarks.flatMap(([rule, message]): Finding[] =>
        message ? [{ severity: "warning", message, rule }] : [],
      );
    },
  }),
};
