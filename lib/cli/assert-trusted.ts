/** If a tool that is due would run a command from the config, all commands of the config must be approved. */
import { describeCommands, unapproved } from "../config/trust.ts";
import type { Project } from "../project/project.ts";
import type { ConfiguredTool } from "../project/resolve-tools.ts";
import { commandsToTrust } from "../project/trusted-commands.ts";
import { printable } from "../report/screen.ts";
import { UserError } from "../system/errors.ts";
export async function assertTrusted(
  { repo, tools, index }: Project,
  isDueTool: (tool: ConfiguredTool) => boolean,
): Promise<void> {
  const active = tools.filter(({ state }) => state === "on");
  const commands = await commandsToTrust(active, index.tree);
  const isDue = commands.some((command) =>
    active.some((each) => each.tool.name === command.tool && isDueTool(each)),
  );
  const uncertain = isDue ? await unapproved(repo, commands) : [];
  if (uncertain.length === 0) return;
  throw new UserError(
    [
      "the config has commands that you have not approved, so nothing was run",
      ...describeCommands(uncertain).map(printable),
    ].join("\n"),
    "If they are what you expect, run `tidyhook trust`.",
  );
}
