// Starts the program, as its user would, in a folder of its own.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const PROGRAM = resolve(ROOT, process.env.WARDPLAN ?? "target/release/wardplan");

export function newFolder() {
  return mkdtempSync(join(tmpdir(), "wardplan-"));
}

/**
 * @param {string} folder
 * @param {string[]} words
 */
export function wardplan(folder, ...words) {
  return execFileSync(PROGRAM, words, { cwd: folder, encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 26 });
}

/**
 * @param {string} folder
 * @param {string[]} words
 */
export async function serve(folder, ...words) {
  const child = spawn(PROGRAM, ["serve", "--no-open", "--json", ...words], {
    cwd: folder,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(child, "exit");
  const kill = async () => {
    child.kill("SIGKILL");
    await ended;
  };
  for await (const line of createInterface(child.stdout)) return { url: String(JSON.parse(line).url), kill };
  throw new Error("wardplan serve printed no link");
}
