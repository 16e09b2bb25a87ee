/** The formatters by which `unformat` and `diff` tell formatting from a change. */
import { whyUnfit } from "../pipeline/versions.ts";
import { formattersAmong } from "../project/formatters.ts";
import type { Project } from "../project/project.ts";
import { openSteps, type Step } from "../project/steps.ts";
import { UserError } from "../system/errors.ts";
import { suggest } from "../system/nearest.ts";

/** With `name`, only that tool is on, whether the project has turned it on or not. */
export function withTool(project: Project, name: string | undefined): Project {
  if (name === undefined) return project;
  const formatters = project.tools.filter(
    ({ tool, options }) => options.formats ?? (tool.kind && tool.kind !== "fixer"),
  );
  const named = formatters.filter(({ tool }) => tool.name === name);
  if (named.length === 0)
    throw new UserError(
      `"${name}" is not a formatter that tidyhook knows`,
      suggest(name, [...new Set(formatters.map(({ tool }) => tool.name))]),
    );
  return {
    ...project,
    tools: named.map((tool) => ({
      ...tool,
      state: "on",
      isListed: tool.isListed || tool.state === "off",
      options: { ...tool.options, hook: ["pre-commit"] },
    })),
  };
}

export async function openFormatters(project: Project): Promise<Step[]> {
  const formatters = await formattersAmong(project, await openSteps(project));
  const [failure] = project.invocation.warnings.filter(({ severity }) => severity === "broken");
  if (failure)
    throw new UserError(`${failure.tool ?? ""}: ${failure.message}`, failure.next ?? "", failure);
  const fit = formatters.filter((step) => !whyUnfit(step));
  for (const step of formatters.filter((each) => !fit.includes(each)))
    project.invocation.warn({
      severity: "warning",
      tool: step.name,
      message: `was not run: ${whyUnfit(step) ?? ""}`,
    });
  if (fit.length > 0) return fit;
  throw new UserError(
    "no formatter is on, so formatting cannot be told from a change",
    "Name the formatter that has been used, as with `--tool prettier` or `--tool black`.",
  );
}
