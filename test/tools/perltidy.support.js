import { testWith } from "../support/needs.js";
import { repository } from "../support/repository.js";

export const test = testWith("perltidy");
export const withRc = (rc = "") => repository({ ".perltidyrc": rc });
export const BLOCK = "use strict;\nif($a){\nprint 1;\nprint 2;\n}\n";
