/** What a tool reports about a file, or about itself. */
import type { Location, UserError } from "../system/errors.ts";

export interface Finding extends Location {
  /** An "error" is in the content. "broken" means that the set-up or the tool is at fault. */
  severity: "note" | "warning" | "error" | "broken";
  message: string;
  rule?: string;
  /** The formatter whose change has caused the finding. */
  causedBy?: string;
  /** For a finding about several lines. */
  endLine?: number;
  /** More of the tool's output, shown as it is. */
  detail?: string;
  /** The lines of `detail` that the tool has printed in colour. */
  coloredLines?: [plain: string, colored: string][];
  /**
   * What the linter has to say beyond the message. The explanation is shown with a code frame, even if the
   * explanation is empty.
   */
  explanation?: string;
  /** For a note: print the note on one line with the tool's name. */
  isBrief?: boolean;
  /** What the user should do. */
  next?: string;
  /** The file could not be parsed, so `lines: changed` must not hide the finding. */
  isSyntaxError?: boolean;
  /**
   * A change elsewhere may have caused the finding, as with a type error. So `lines: changed` must not hide
   * the finding.
   */
  isOfCompiler?: boolean;
}

export function broken({ message, next, location }: UserError, path?: string): Finding {
  return { severity: "broken", message, next, path, ...location };
}

export type ToolFinding = Finding & { tool?: string };

export const isFailure = ({ severity }: Finding): boolean =>
  severity === "error" || severity === "broken";
