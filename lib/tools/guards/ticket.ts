import fs from "node:fs";
import { oneOrMany, option, text } from "../../config/values.ts";
import { currentBranch } from "../../git/history.ts";
import { UserError } from "../../system/errors.ts";
import { editBytes } from "../../system/text.ts";
import { writeAtomically } from "../../system/working-file.ts";
import type { Tool } from "../../tool/tool.ts";
import { type CommitMessage, readMessage } from "./commit-message.ts";
import { eventOf, ownOptions } from "./guard.ts";

const options = { prefixes: option(oneOrMany(text), "What ids start with, such as OPS.") };

export const ticket: Tool = {
  name: "ticket",
  summary: "takes a ticket id from the branch name into the message, and requires one",
  options,
  defaults: { hook: ["prepare-commit-msg", "commit-msg"] },
  open(context) {
    const { repo } = context;
    const { prefixes = [] } = ownOptions(options, context);
    if (prefixes.length === 0)
      throw new UserError(
        "it has no `prefixes`",
        "Name them in .tidyhook.yml: `ticket: { prefixes: [OPS] }`.",
      );
    const idsIn = (words = ""): string[] =>
      prefixes.flatMap((prefix) => {
        const id = new RegExp(`(?<![a-z\\d])${prefix.replace(/\W/g, "\\$&")}-(\\d+)`, "gi");
        return Array.from(words.matchAll(id), ([, number = ""]) => `${prefix}-${number}`);
      });

    return {
      async check() {
        const event = eventOf(context, "prepare-commit-msg", "commit-msg");
        const [message, branch] = await Promise.all([
          readMessage(repo, event),
          currentBranch(repo),
        ]);
        const isRebase = ["rebase-merge", "rebase-apply"].some((name) =>
          fs.existsSync(`${repo.gitDir}/${name}`),
        );
        if (message.isGenerated || isRebase || event.args[1] === "merge") return [];
        const ofBranch = idsIn(branch);
        const [expected] = ofBranch;
        if (event.hook === "prepare-commit-msg") {
          if (expected && idsIn(message.lines[0]).length === 0) prepend(message, `${expected}: `);
          return [];
        }

        const whole = message.lines.join("\n");
        const named = idsIn(whole);
        const fault =
          (named.length === 0 &&
            `the message needs a ticket id, such as ${expected ?? `${prefixes[0] ?? ""}-12`}`) ||
          (expected &&
            !named.some((id) => ofBranch.includes(id)) &&
            `the message names ${named.join(", ")}, but the branch is for ${expected}`) ||
          // People cancel a commit by leaving the editor without typing a message.
          (whole === `${expected ?? ""}:` && "the message is empty, but for the ticket id");
        return fault ? [{ severity: "error", message: fault }] : [];
      },
    };
  },
};

function prepend({ file, subjectAt }: CommitMessage, start: string): void {
  const bytes = editBytes(fs.readFileSync(file), (old) => {
    // A byte-order mark would end up inside the subject.
    const lines = old.replace(/^\xef\xbb\xbf/, "").split("\n");
    if (subjectAt < 0 && lines[0] !== "") lines.unshift("");
    const at = Math.max(0, subjectAt);
    return lines.with(at, Buffer.from(start).toString("latin1") + (lines[at] ?? "")).join("\n");
  });
  writeAtomically(file, bytes, 0o644);
}
