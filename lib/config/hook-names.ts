/**
 * Git's documented hooks, without the hooks whose mere presence replaces something that git does:
 * fsmonitor-watchman, proc-receive and push-to-checkout.
 */
export const HOOK_NAMES = [
  "pre-commit",
  "pre-merge-commit",
  "prepare-commit-msg",
  "commit-msg",
  "post-commit",
  "post-checkout",
  "post-merge",
  "post-rewrite",
  "pre-push",
  "pre-rebase",
  "applypatch-msg",
  "pre-applypatch",
  "post-applypatch",
  "pre-auto-gc",
  "post-index-change",
  "reference-transaction",
  "sendemail-validate",
  "pre-receive",
  "update",
  "post-receive",
  "post-update",
  "p4-changelist",
  "p4-prepare-changelist",
  "p4-post-changelist",
  "p4-pre-submit",
] as const;

export type HookName = (typeof HOOK_NAMES)[number];

export function isHookName(name: string): name is HookName {
  return HOOK_NAMES.some((known) => known === name);
}

/**
 * Git writes to the stdin of these hooks. Other hooks may be given the terminal, so their stdin is not read.
 */
export function readsStdin(hook: HookName): boolean {
  return /^(pre-push|post-rewrite|reference-transaction|(pre|post)-receive)$/.test(hook);
}
