#!/usr/bin/env node
import module from "node:module";

module.enableCompileCache?.(); // Node 22.1 and later
await import("../dist/main.js");
