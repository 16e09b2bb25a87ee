/** The hooks of overcommit for which tidyhook has a guard. Several hooks may share one. */
import type { HookName } from "../../config/hook-names.ts";
import type { WrittenOptions } from "../../config/options.ts";
import { asData, asStrings, type Data } from "../project-files.ts";
import { branchGlobs } from "./overcommit-files.ts";
import { fromPythonRegex } from "./python-syntax.ts";

/** The settings of those of a guard's hooks that are on, by their names. */
type Settings = Readonly<Record<string, Data | undefined>>;

/** It is told of each key whose value the guard cannot follow. */
type LeaveOut = (hook: string, key: string) => void;

export interface Guard {
  name: string;
  stage: HookName;
  /** Each with its default settings. */
  hooks: Readonly<Record<string, Data>>;
  /** The keys of its hooks that `options` translates. */
  keys?: readonly string[];
  takesFiles?: boolean;
  /** All that its hooks find is a warning. */
  onlyWarns?: boolean;
  options?(settings: Settings, leaveOut: LeaveOut): WrittenOptions;
  difference?: string;
}

const ON = { enabled: true };
const FIX_ME_WORDS = "BROKEN BUG ERROR FIXME HACK NOTE OPTIMIZE REVIEW TODO WTF XXX".split(" ");
/** The rules of the guard `message` that each hook stands for. */
const MESSAGE_RULES = {
  CapitalizedSubject: "capital",
  SingleLineSubject: "blank-line",
  TextWidth: "(subject|body)-width",
  TrailingPeriod: "full-stop",
};

const onFiles = (name: string, hooks: Guard["hooks"]): Guard => ({
  name,
  stage: "pre-commit",
  hooks,
  takesFiles: true,
});

export const GUARDS: readonly Guard[] = [
  onFiles("conflict-markers", { MergeConflicts: ON }),
  onFiles("file-names", { CaseConflicts: ON }),
  onFiles("broken-symlinks", { BrokenSymlinks: ON }),
  onFiles("no-executables", { ExecutePermissions: {} }),
  onFiles("syntax", {
    JsonSyntax: { include: "**/*.json" },
    YamlSyntax: { include: ["**/*.yaml", "**/*.yml"] },
  }),
  {
    ...onFiles("large-files", { FileSize: { size_limit_bytes: 1_000_000 } }),
    keys: ["size_limit_bytes"],
    options({ FileSize }: Settings): WrittenOptions {
      const bytes = asStrings(FileSize?.size_limit_bytes).join().replaceAll("_", "");
      return { "max-size": `${bytes}B`.replace(/0{6}B/, "MB").replace(/000B/, "kB") };
    },
    difference: "large-files looks only at new files, where FileSize also looked at changed ones.",
  },
  {
    ...onFiles("forbid", { FixMe: { keywords: FIX_ME_WORDS } }),
    keys: ["keywords"],
    onlyWarns: true,
    options: ({ FixMe }) => ({
      patterns: String.raw`(?<!\w)(${asStrings(FixMe?.keywords).join("|")})(?!\w)`,
      ...((FixMe?.problem_on_unmodified_line ?? "report") === "report" && { lines: "all" }),
    }),
  },
  {
    name: "author",
    stage: "pre-commit",
    hooks: { AuthorName: { ...ON, required: true }, AuthorEmail: { ...ON, required: true } },
    keys: ["pattern"],
    options({ AuthorEmail }: Settings, leaveOut: LeaveOut): WrittenOptions {
      const [pattern] = asStrings(AuthorEmail?.pattern);
      // Ruby spells what an address needs as Python does.
      const email = pattern && fromPythonRegex(pattern);
      if (email === undefined && pattern) leaveOut("AuthorEmail", "pattern");
      return email ? { email } : {};
    },
  },
  {
    name: "no-commit-to-branch",
    stage: "pre-commit",
    hooks: { ForbiddenBranches: { branch_patterns: "master" } },
    keys: ["branch_patterns"],
    options: ({ ForbiddenBranches }) => ({
      branches: branchGlobs(asStrings(ForbiddenBranches?.branch_patterns)),
    }),
  },
  {
    name: "message",
    stage: "commit-msg",
    hooks: Object.fromEntries(
      ["EmptyMessage", ...Object.keys(MESSAGE_RULES)].map((hook) => [hook, ON]),
    ),
    keys: ["max_subject_width", "max_body_width"],
    options(settings: Settings): WrittenOptions {
      const rulesWhere = (test: (keys: Data | undefined) => boolean): string | false => {
        const rules = Object.entries(MESSAGE_RULES).filter(([hook]) => test(settings[hook]));
        return rules.length > 0 && `^(${rules.map(([, rule]) => rule).join("|")})$`;
      };
      const strict = rulesWhere((keys) => keys?.on_warn === "fail");
      const lenient = rulesWhere((keys) => !!keys && (keys.on_warn ?? "warn") === "warn");
      const off = rulesWhere((keys) => !keys || keys.on_warn === "pass");
      const { max_subject_width: subject = 60, max_body_width: body = 72 } =
        settings.TextWidth ?? {};
      return {
        ...(subject !== 60 && { "subject-width": subject }),
        ...(body !== 72 && { "body-width": body }),
        ...(strict && { "on-warn": "fail" }),
        ...(strict && lenient && { "warn-messages": lenient }),
        ...(off && { "ignore-messages": off }),
      };
    },
  },
  {
    name: "protected-branches",
    stage: "pre-push",
    hooks: { ProtectedBranches: { branches: "master" } },
    keys: ["branches", "branch_patterns", "destructive_only"],
    options({ ProtectedBranches: keys = {} }: Settings, leaveOut: LeaveOut): WrittenOptions {
      const entries = [keys.branches, keys.branch_patterns].flat();
      // A branch may be a map, whose first key is its name.
      const names = entries.flatMap(
        (each) => Object.keys(asData(each) ?? {})[0] ?? asStrings(each),
      );
      if ([keys, ...entries].some((each) => asData(each)?.destructive_only === false))
        leaveOut("ProtectedBranches", "destructive_only");
      return { branches: branchGlobs(names) };
    },
  },
  {
    name: "merged-commits",
    stage: "pre-rebase",
    hooks: { MergedCommits: { branches: "master" } },
    keys: ["branches"],
    options: ({ MergedCommits }) => ({ branches: asStrings(MergedCommits?.branches) }),
  },
];
