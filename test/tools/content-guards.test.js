import { generateKeyPairSync } from "node:crypto";
import { expect, test } from "vitest";
import { findingsOf } from "../support/in-process.js";
import { testWith } from "../support/needs.js";
import { repositoryWith, succeed } from "../support/repository.js";

/** Where a guard objects, as "path:line". */
async function places(repo, files) {
  const findings = await findingsOf(repo.stage(files));
  return findings.map(({ path, line }) => [path, line].filter(Boolean).join(":"));
}

test("syntax allows what each file's program allows", async () => {
  const commented = '// why\n{ "a": [1,], }\n';
  const files = {
    "a.json": '\ufeff{ "a": 1 }\r\n',
    "tsconfig.build.json": commented,
    "a.jsonc": commented,
    "pyrightconfig.json": commented,
    "packages/typescript-config/base.json": commented,
    "ids.yml": "123456789012345678: a\n123456789012345679: b\n'123456789012345679': c\n",
    "floats.yml": "0.12345678901234567891: a\n0.12345678901234567892: b\n",
    ".vscode/settings.json": commented,
    "a.yml": "\ufeffa: !Ref b\nc: &c { d: 1 }\ne: { <<: *c }\n---\n- !!python/tuple [1]\n",
    "empty.yaml": "",
    "a.toml": "\ufeffa = [1, 'b']\nbig = 9223372036854775807\n",
    "chart/Chart.yaml": "name: a\n",
    "chart/templates/a.yaml": "{{- if .A }}\na: {{ .B }}\n",
  };
  expect(await places(repositoryWith({ syntax: true }), files)).toEqual([]);
});

test("syntax says how to allow comments, where that would help", async () => {
  const repo = repositoryWith({ syntax: { "allow-comments": "own/" } });
  const check = (files) => repo.stage(files).tidyhook("pre-commit");
  expect(check({ "own/a.json": "// why\n{}\n" }).status).toBe(0);
  expect(check({ "a.json": "{\n" }).output).not.toContain("allow-comments");
  expect(check({ "a.json": "// why\n{}\n" }).output).toContain("allow-comments");
  expect(await places(repo, { "tsconfig/package.json": "// why\n{}\n" })).toContain(
    "tsconfig/package.json:1",
  );
});

test("syntax gives the line of each error", async () => {
  const files = {
    "a.json": '{\n"a": 1,\n}\n',
    "b.json": "\n// why\n{}\n",
    "c.yml": "a: 1\n---\nb: 1\n c: 2\n",
    "d.yml": "a: 1\na: 2\n",
    "e.yml": "a: 1\nb: *none\n",
    "f.toml": "a = 1\nb =\n",
    "tsconfig.json": '{\n"a" 1 }\n',
  };
  expect(await places(repositoryWith({ syntax: true }), files)).toEqual([
    "a.json:3",
    "b.json:2",
    "c.yml:3",
    "d.yml:2",
    "e.yml:2",
    "f.toml:2",
    "tsconfig.json:2",
  ]);
});

test("large-files refuses only new files over the size, binaries too", async () => {
  const repo = repositoryWith(
    { "large-files": true },
    { old: Buffer.alloc(600_000, 1), moved: Buffer.alloc(600_000, 2) },
  );
  succeed(repo.tidyhook("check"));
  repo.git("mv", "moved", "here");
  const files = {
    old: Buffer.alloc(700_000),
    fits: Buffer.alloc(512_000),
    over: Buffer.alloc(512_001),
    huge: Buffer.alloc(3e6),
  };
  expect(await places(repo, files)).toEqual(["huge", "over"]);
  expect(
    await places(repositoryWith({ "large-files": { "max-size": "1kB" } }), { a: "a".repeat(1001) }),
  ).toEqual(["a"]);
});

testWith("git-lfs")("large-files passes a file in LFS", async () => {
  const repo = repositoryWith({ "large-files": true }, { ".gitattributes": "*.bin filter=lfs\n" });
  repo.git("lfs", "install", "--local", "--skip-repo");
  expect(
    await places(repo, { "a.bin": Buffer.alloc(600_000), "a.raw": Buffer.alloc(600_000) }),
  ).toEqual(["a.raw"]);
});

const pem = (options) =>
  generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey.export({
    format: "pem",
    type: "pkcs8",
    ...options,
  });

test("private-keys refuses keys in any wrapping, but no mention of one", async () => {
  const data = pem().split("\n")[1];
  const files = {
    a: `text\n${pem()}`,
    b: pem({ type: "sec1", cipher: "aes-128-cbc", passphrase: "x" }),
    c: JSON.stringify({ key: pem() }),
    d: pem().replaceAll("PRIVATE", "OPENSSH PRIVATE"),
    e: [
      "PuTTY-User-Key-File-3: ssh-rsa",
      "Encryption: none",
      "Comment: a",
      "Public-Lines: 1",
      data,
    ].join("\n"),
    mention: `if (text.startsWith("${pem().split("\n")[0]}")) parse();\n`,
    public: pem().replaceAll("PRIVATE", "PUBLIC"),
  };
  expect(await places(repositoryWith({ "private-keys": true }), files)).toEqual([
    "a:2",
    "b:1",
    "c:1",
    "d:1",
    "e:1",
  ]);
});
