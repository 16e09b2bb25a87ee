import fs from "node:fs";
import Ajv from "ajv";
import { parse } from "yaml";
import { PROJECT } from "./repository.js";

const validate = new Ajv({ strict: false }).compile(
  JSON.parse(fs.readFileSync(`${PROJECT}/dist/schema.json`, "utf8")),
);

export const fitsSchema = (config) => validate(parse(config));
