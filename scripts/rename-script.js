// An install from git needs the script `prepare`, but npm warns about a tarball that has one.
// So the script has another name while the package is packed.
import fs from "node:fs";

const [from, to] = process.argv.slice(2);
const manifest = fs.readFileSync("package.json", "utf8");
// Whoever reads package.json meanwhile gets a whole file.
fs.writeFileSync("package.json.new", manifest.replace(`"${from}":`, `"${to}":`));
fs.renameSync("package.json.new", "package.json");
