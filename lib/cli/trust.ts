import { approve, describeCommands } from "../config/trust.ts";
import { type Project, readProject } from "../project/project.ts";
import { commandsToTrust } from "../project/trusted-commands.ts";
import { EXIT } from "../report/report.ts";
import { announce, printWarnings } from "../report/text.ts";
import { enterRepository } from "./enter-repository.ts";
import { stderr, stdout } from "./screens.ts";
import { editedSettings, missingHooks } from "./settings-on-disk.ts";

export async function trust(): Promise<number> {
  const project = await readProject(await enterRepository("trust"));
  if (!(await trustAndSay(project)))
    announce(stdout, "the config supplies no commands, so there is nothing to trust");
  printWarnings(stderr, [...editedSettings(project), ...(await missingHooks(project))]);
  return EXIT.fine;
}

/** Whether there was anything to approve. */
export async function trustAndSay({ repo, tools, index }: Project): Promise<boolean> {
  const commands = await commandsToTrust(
    tools.filter(({ state }) => state !== "off"),
    index.tree,
  );
  approve(repo, commands);
  if (commands.length > 0)
    announce(stdout, "the hooks are trusted to run", describeCommands(commands));
  return commands.length > 0;
}
