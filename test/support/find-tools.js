import { isInstalled, TOOLS } from "../../scripts/tools.js";

export default function setup(project) {
  project.provide(
    "missingTools",
    Object.keys(TOOLS).filter((name) => !isInstalled(name)),
  );
}
