import { shell } from "../support/repository.js";

export const staging = (code, kind = "run") => ({
  [kind]: shell(`echo >>"$HOME/runs"; ${code}`),
  "on-change": "stage",
});
export const runs = (repo) => repo.disk("../home/runs").length;
