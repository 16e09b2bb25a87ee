import { repositoryWith } from "../support/repository.js";

export const CHANGED = { "format-lines": "changed" };
export const OLD = "one( 1 )\ntwo( 2 )\nthree( 3 )\nfour( 4 )\nfive( 5 )\n";
export const EDITED = OLD.replace("2", "22");
export const SPARED = OLD.replace("two( 2 )", "two(22);");
export const sparing = (files = { "a.js": OLD }) => repositoryWith({ prettier: CHANGED }, files);
