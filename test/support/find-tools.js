import { missingTools } from "../../scripts/tools.js";

let missing;

export default function setup(project) {
  project.provide("missingTools", (missing ??= missingTools()));
}
