/** Names the keys of a lefthook config that are not translated. */
import type { Data } from "../project-files.ts";
import type { Translation } from "../task.ts";

/** The keys that are translated, or that only concern lefthook's own installation, output and scheduling. */
export const KNOWN = {
  top: /^(\$schema|min_version|lefthook|source_dir(_local)?|(skip_)?output|colors|no_tty|assert_lefthook_installed|no_auto_install|install_non_git_hooks|skip_lfs|telemetry|glob_matcher|templates)$/,
  hook: /^(jobs|commands|scripts|setup|parallel|piped|follow|fail_on_changes(_diff)?|exclude(_tags)?|files|skip|only)$/,
  group: /^(jobs|parallel|piped|root)$/,
  job: /^(name|run|script|runner|args|glob|exclude|root|stage_fixed|env|group|priority|tags|fail_text|use_stdin|timeout|file_types|interactive|files|skip|only)$/,
};
const OTHER_FILES = [
  "other files are not followed",
  "copy their commands into this file, and run init again",
] as const;
const UNKNOWN = ["tidyhook has nothing like it", "the options in docs/configuration.md"] as const;
const REASONS: Record<string, readonly [reason: string, nearest: string]> = {
  extends: OTHER_FILES,
  remotes: OTHER_FILES,
  rc: ["no script is sourced before the tools", "`env`"],
};

export function nameUnknown(
  translation: Translation,
  data: Data,
  known: RegExp,
  where: string,
): void {
  for (const [key, value] of Object.entries(data))
    if (!known.test(key) && value !== false && value !== null)
      translation.leaveOut(`the \`${key}\` of ${where}`, ...(REASONS[key] ?? UNKNOWN));
}
