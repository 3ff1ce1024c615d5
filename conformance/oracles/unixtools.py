"""Puts requests to GNU sed, awk, expr and find, each of which has one operation.

sed and awk replace, expr finds the match of a pattern without groups, and find matches a whole
text. expr prints 0 for an empty match too, which is taken for none.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

Json = dict[str, Any]

UNSUPPORTED: Json = {"error": "unsupported"}
SYNTAX: Json = {"error": "syntax"}
# No pattern of the suites has it.
DELIMITER = "\x1f"


def run(
    command: list[str], stdin: str = "", folder: str | None = None, **variables: str
) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(
        command,
        input=stdin.encode(),
        capture_output=True,
        cwd=folder,
        env={**os.environ, "LC_ALL": "C.UTF-8", **variables},
        timeout=10,
        check=False,
    )


def replaced(done: subprocess.CompletedProcess[bytes]) -> Json:
    if done.returncode != 0:
        return SYNTAX
    try:
        return {"result": done.stdout.removesuffix(b"\0").decode()}
    except UnicodeDecodeError:
        # After an empty match, both tools step by a byte.
        return UNSUPPORTED


def sed(request: Json) -> Json:
    if "\n" in request["pattern"]:
        return UNSUPPORTED
    options = "gI" if "i" in request["flags"] else "g"
    script = DELIMITER.join(["s", request["pattern"], request["template"], options])
    syntax = "-zE" if request["flavor"] == "gnu-ere" else "-z"
    return replaced(run(["sed", syntax, "-e", script], request["text"] + "\0"))


def awk(request: Json) -> Json:
    program = 'BEGIN { t = ENVIRON["T"]; gsub(ENVIRON["P"], ENVIRON["R"], t); printf "%s", t }'
    command = ["gawk", "-v", f"IGNORECASE={int('i' in request['flags'])}", program]
    return replaced(run(command, T=request["text"], P=request["pattern"], R=request["template"]))


def expr(request: Json) -> Json:
    if "\\(" in request["pattern"]:
        return UNSUPPORTED
    done = run(["expr", "+", request["text"], ":", "+", request["pattern"]])
    if done.returncode > 1:
        return SYNTAX
    end = len(request["text"][: int(done.stdout)].encode())
    return {"result": [[0, end]] if end else None}


def find(request: Json) -> Json:
    name, test = request["text"], "-iregex" if "i" in request["flags"] else "-regex"
    if name in ("", ".", "..") or "/" in name:
        return UNSUPPORTED
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / name).touch()
        done = run(["find", "-files0-from", "-", test, request["pattern"]], name, folder)
    if done.returncode != 0:
        return SYNTAX
    return {"result": [[0, len(name.encode())]] if done.stdout else None}


def answer(request: Json) -> Json:
    request = {"flags": "", **request}
    tool = "emacs" if request["flavor"] == "emacs" else request["flags"].replace("i", "")
    tools = {
        ("s", "replace"): sed,
        ("a", "replace"): awk,
        ("x", "find"): expr,
        ("emacs", "full"): find,
    }
    ask = tools.get((tool, request["op"]))
    try:
        return ask(request) if ask else UNSUPPORTED
    except subprocess.TimeoutExpired:
        return {"error": "limit"}


def main() -> None:
    for line in sys.stdin:
        request = json.loads(line)
        print(json.dumps({"id": request.get("id"), **answer(request)}), flush=True)


if __name__ == "__main__":
    main()
