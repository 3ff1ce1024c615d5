// Runs driver.py in Pyodide, whose folder is the argument.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

const { loadPyodide } = await import(pathToFileURL(join(process.argv[2], "pyodide.mjs")).href);
const env = { ORACLE_MODE: process.env.ORACLE_MODE ?? "" };
const python = await loadPyodide({ stdout: console.error, env });
python.FS.writeFile("hexdriver.py", readFileSync(new URL("../hexdriver.py", import.meta.url)));
python.FS.writeFile("driver.py", readFileSync(new URL("driver.py", import.meta.url)));

const reply = python.runPython(`
import driver, functools, hexdriver
functools.partial(hexdriver.reply, driver.answer)
`);
for await (const line of createInterface({ input: process.stdin })) console.log(reply(line));
