import { approve, describeClaims } from "../config/trust.ts";
import { EXIT } from "../report/report.ts";
import { stderr, stdout } from "../report/screen.ts";
import { announce, printWarnings } from "../report/text.ts";
import { claimsOf } from "../tools/claims.ts";
import { type Project, readProject } from "../tools/project.ts";
import { enterRepository } from "./here.ts";
import { editedSettings } from "./settings-on-disk.ts";

export async function trust(): Promise<number> {
  const project = await readProject((await enterRepository()).repo);
  if (!(await trustAndSay(project)))
    announce(stdout, "the config supplies no commands, so there is nothing to trust");
  printWarnings(stderr, editedSettings(project));
  return EXIT.fine;
}

/** Whether there was anything to approve. */
export async function trustAndSay({ repo, members, staged }: Project): Promise<boolean> {
  const claims = await claimsOf(
    members.filter(({ state }) => state !== "off"),
    staged.tree,
  );
  approve(repo, claims);
  if (claims.length > 0) announce(stdout, "the hooks are trusted to run", describeClaims(claims));
  return claims.length > 0;
}
