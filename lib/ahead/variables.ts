/** The variables that count, and what `PATH` finds. */
import fs from "node:fs";
import path from "node:path";
import { identity } from "../git/history.ts";
import type { Repository } from "../git/repository.ts";
import { attempt } from "../system/errors.ts";
import { digest } from "../system/hash.ts";
import { namesInDirectory } from "../system/optional-files.ts";
import { LAUNCHER_DIRECTORY } from "../system/package-manager.ts";
import { stampOf } from "../system/stamp.ts";

const anyOf = (...groups: string[]): RegExp =>
  new RegExp(`^(${groups.join(" ").replaceAll("*", ".*").replaceAll(" ", "|")})$`);

/** These variables hold for one command only, so the run in the background does not get them. */
const OF_ONE_COMMAND = anyOf(
  "GIT_INDEX_FILE GIT_DIR GIT_WORK_TREE GIT_PREFIX GIT_EXEC_PATH GIT_EDITOR GIT_AUTHOR_DATE",
  "PWD OLDPWD SHLVL _",
  // The launchers of npm, Yarn, pnpm, Bun and Corepack, and of other hook managers.
  "npm_* pnpm_config_* NODE INIT_CWD PROJECT_CWD COLOR YARN_WRAP_OUTPUT BERRY_BIN_FOLDER PNPM_SCRIPT_SRC_DIR",
  "PNPM_PACKAGE_NAME COREPACK_ROOT COREPACK_ENABLE_DOWNLOAD_PROMPT BUN_WHICH_IGNORE_CWD _VOLTA_TOOL_RECURSION",
);

/** Programs set these variables for themselves. The variables count only for a command that mentions them. */
const OF_THE_SESSION = anyOf(
  // Git's config, the author and the skipped tools are inputs of their own.
  "GIT_CONFIG_* GIT_AUTHOR_NAME GIT_AUTHOR_EMAIL SKIP TIDYHOOK_ONLY",
  "GIT_ASKPASS GIT_SSH* GIT_PAGER GIT_SEQUENCE_EDITOR GIT_TERMINAL_PROMPT GIT_OPTIONAL_LOCKS GIT_FLUSH",
  "GIT_REFLOG_ACTION GIT_MERGE_AUTOEDIT GIT_TRACE* GIT_PS1_*",
  "EDITOR VISUAL PAGER LESS LESSOPEN LESSCLOSE LESS_TERMCAP_* MANPATH INFOPATH LS_COLORS LSCOLORS",
  // Shells, their prompts and their history tools.
  "PS[0-4] R?PROMPT PROMPT_COMMAND PROMPT_EOL_MARK HIST(FILE|SIZE|FILESIZE|CONTROL|IGNORE|TIMEFORMAT)",
  "COLUMNS LINES BASH_FUNC_* ZSH* ZDOTDIR USER_ZDOTDIR _P9K_* P9K_* STARSHIP_* POSH_*",
  "ATUIN_* MCFLY_* FZF_* _ZO_* __fish_* CMD_DURATION_MS LAST_EXIT_CODE DIRENV_* __MISE_* FNM_MULTISHELL_PATH",
  // Terminals and multiplexers.
  "TERM TERM_* TERMINFO* COLORTERM COLORFGBG TTY GPG_TTY WINDOW WINDOWID STY TMUX* ZELLIJ* VTE_VERSION LC_TERMINAL*",
  "ITERM_* KITTY_* WEZTERM_* ALACRITTY_* GHOSTTY_* KONSOLE_* GNOME_TERMINAL_* TERMINATOR_* TILIX_* WARP_* WT_* WSL_INTEROP",
  // Editors.
  "VSCODE_* ELECTRON_(RUN_AS_NODE|NO_ATTACH_CONSOLE) CHROME_DESKTOP CURSOR_(TRACE_ID|AGENT|CLI) ZED_* TERMINAL_EMULATOR INTELLIJ_* IDEA_* JETBRAINS_* FIG_*",
  "VIM VIMRUNTIME VIM_* MYVIMRC NVIM* INSIDE_EMACS EMACS* CLAUDECODE CLAUDE_CODE_*",
  // Logins and desktops.
  "SSH_* DISPLAY WAYLAND_DISPLAY XAUTHORITY DBUS_* XDG_SESSION_* XDG_ACTIVATION_TOKEN ORIGINAL_XDG_* DESKTOP_STARTUP_ID",
  "GIO_LAUNCHED_* INVOCATION_ID JOURNAL_STREAM SYSTEMD_EXEC_PID SECURITYSESSIONID LaunchInstanceID XPC_* __CF*",
);

/** Directories with an editor's or a terminal's own helpers. */
const OF_AN_EDITOR =
  /\/(globalStorage|\.vscode[^/]*|\.cursor[^/]*|(kitty|iTerm|Ghostty|WezTerm)\.app)\//;

/** The environment without what git and launchers have added for this one command. */
export function lastingEnvironment(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const without = (
    list: string | undefined,
    isAdded: (entry: string) => boolean,
  ): string | undefined => {
    const entries = list?.split(path.delimiter).filter((entry) => !isAdded(entry));
    return entries?.length ? entries.join(path.delimiter) : undefined;
  };
  const all = {
    ...env,
    PATH: without(
      env.PATH,
      (entry) => entry === env.GIT_EXEC_PATH || LAUNCHER_DIRECTORY.test(entry),
    ),
    // pnpm's launchers name its own directories here.
    NODE_PATH: without(env.NODE_PATH, (entry) => entry.includes("/.pnpm/")),
  };
  return Object.fromEntries(
    Object.entries(all).filter(
      ([name, value]) => value !== undefined && !OF_ONE_COMMAND.test(name),
    ),
  );
}

/** Whether a variable counts for every tool. */
export const alwaysCounts = (name: string): boolean =>
  name !== "PATH" && !OF_ONE_COMMAND.test(name) && !OF_THE_SESSION.test(name);

/** Git gives these variables to a hook. Outside a commit, the values are what git would give. */
export async function authorVariables(repo: Repository): Promise<NodeJS.ProcessEnv> {
  const { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email } = repo.env;
  const author = name && email ? { name, email } : await identity(repo, "AUTHOR");
  return author ? { GIT_AUTHOR_NAME: author.name, GIT_AUTHOR_EMAIL: author.email } : {};
}

/** In a larger directory, such as /usr/bin, programs are replaced by a rename, which changes the directory. */
const MAX_STAMPED = 200;

export interface Programs {
  /** A hash of which directory has each name. */
  layout: string;
  /** Stamps of the small directories' programs and of the large directories, by path. */
  stamps: Map<string, string>;
  /** The directory of each name. */
  found: ReadonlyMap<string, string>;
}

export function programsOn(PATH = ""): Programs {
  const directories = PATH.split(path.delimiter)
    .filter((entry) => path.isAbsolute(entry) && !OF_AN_EDITOR.test(`${entry}/`))
    .flatMap((entry) => attempt(() => fs.realpathSync.native(entry)) ?? []);
  const found = new Map<string, string>();
  const stamps = new Map<string, string>();
  const layout: string[] = [];
  for (const directory of new Set(directories)) {
    const all = namesInDirectory(directory);
    const names = all.filter((name) => !found.has(name));
    if (names.length === 0) continue;
    for (const name of names) found.set(name, directory);
    layout.push([directory, ...names].join("\0"));
    const stamped =
      all.length > MAX_STAMPED ? [directory] : names.map((name) => `${directory}/${name}`);
    for (const file of stamped) stamps.set(file, stampOf(file));
  }
  return { layout: digest(...layout.sort()), stamps, found };
}
