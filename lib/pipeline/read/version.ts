/** A version of a file: its text, and what is on disk for it, in temp files. */
import { type Conversion, toText } from "../../git/conversion.ts";
import type { Entry } from "../../git/tree.ts";
import type { Project } from "../../project/project.ts";
import { type Scratch, Stored } from "../../system/scratch.ts";
import { kindOf } from "../../system/text.ts";
import { readWorkingFile, type Unread } from "../../system/working-file.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Candidate, SourceFile } from "../../tool/tool.ts";

/** A file as the run found it. `content` is its text. */
export interface Version extends SourceFile {
  mode: string;
  /** The file does not exist yet, so `content` is empty. */
  isAbsent?: boolean;
  /** The file's entry and blob. Undefined for a file that is read from disk. */
  inGit?: { entry: Entry; blob: Stored; smudged?: Stored };
  conversion: Conversion;
  /** The working file, before any tool ran. */
  working: Stored | Unread;
}

/** A file that no tool can be given. The finding is reported if a tool would have taken the file. */
export interface SkippedFile extends Candidate {
  finding: Finding;
}

export interface FilesRead {
  files: Version[];
  skipped: SkippedFile[];
}

export type Described = Pick<Version, "path" | "attributes" | "conversion">;

/** What reading a file needs. A project reads only text files, up to its `max-file-size`. */
export type Reader = Pick<Project, "repo" | "scratch" | "maxFileSize"> & { takesBinary?: boolean };

export function absentVersion(reader: Reader, file: Described): Version {
  const content = reader.scratch.store(Buffer.alloc(0));
  return {
    ...file,
    content,
    mode: "100644",
    isAbsent: true,
    working: readWorking(reader, file.path),
  };
}

export function readWorking({ repo, maxFileSize, scratch }: Reader, path: string): Stored | Unread {
  const bytes = readWorkingFile(repo.root, path, maxFileSize);
  return typeof bytes === "string" ? bytes : scratch.store(bytes);
}

/** The text of a file's working copy. The text is `content` itself if the file has no unstaged edits. */
export function workingText(
  scratch: Scratch,
  { working, conversion, content }: Version,
): Stored | undefined {
  if (working === content) return content;
  const text = working instanceof Stored ? toText(working.read(), conversion) : undefined;
  return text && kindOf(text) === "text" ? scratch.store(text) : undefined;
}
