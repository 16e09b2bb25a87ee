import path from "node:path";
import { uninstallHooks } from "../hooks/install.ts";
import { EXIT } from "../report/report.ts";
import { stdout } from "../report/screen.ts";
import { announce } from "../report/text.ts";
import { turnOff } from "../tools/warm/control.ts";
import { enterRepository } from "./here.ts";
import { printDeeds } from "./install.ts";

export async function uninstall({ template }: { template?: string }): Promise<number> {
  const repo = template === undefined ? (await enterRepository()).repo : undefined;
  const deeds = uninstallHooks(repo?.hooksDir ?? path.resolve(template ?? "", "hooks"));
  if (repo) await turnOff(repo);
  if (deeds.length === 0) announce(stdout, "no hook of tidyhook's is installed");
  printDeeds(deeds);
  return EXIT.fine;
}
