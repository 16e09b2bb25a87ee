import fs from "node:fs";
import Ajv from "ajv";
import { parse } from "yaml";
import { PROJECT } from "./repository.js";

// This takes seconds, and twice as many if Ajv optimizes the code.
const validate = new Ajv({ strict: false, code: { optimize: false } }).compile(
  JSON.parse(fs.readFileSync(`${PROJECT}/dist/schema.json`, "utf8")),
);

export const fitsSchema = (config) => validate(parse(config));
