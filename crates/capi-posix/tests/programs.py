#!/usr/bin/env python3
"""Runs unchanged programs on this repository's files, with the library preloaded and without.

usage: programs.py LIBRARY [--time]

They must print the same. With --time it also gives their time with the library over that without, from
the best of three runs of each command.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]

EXTENDED = [
    r"TODO|FIXME|unsafe",
    r"^\s*(pub(\([a-z]+\))? )?fn [a-z_]+",
    r"^use [a-z_]+(::[A-Za-z_]+)*;$",
    r"[0-9]+\.[0-9]+(\.[0-9]+)?",
    r"\b[A-Z][A-Z_]{3,}\b",
    r"\<(let|if|match)\> +\w+",
    r"([A-Za-z]+)::([A-Za-z]+)",
    r'"([^"\\]|\\.)*"',
    r"\[([^]]+)\]\(([^)]+)\)",
    r"^#{1,3} .+",
    r"^.{100,}$",
    r"[[:space:]]+$",
    r"^$",
    r"0x[[:xdigit:]]+|U\+[0-9A-F]{4,6}",
    r"[^[:print:][:space:]]|é|«",
    r"[[:upper:]][[:lower:]]+([[:upper:]][[:lower:]]+)+",
    r"\b([a-z]{3,}) \1\b",
    r"(Result|Option)<[^<>]*>",
]
BASIC = [
    r"^ *\(.*[^ ]\) *$",
    r"\([a-z_]\+\): \([A-Z][a-z]*\)",
    r"[0-9]\{3,\}",
    r"^[^=]*=",
    r"error\|limit",
    r"x*",
    r"\(.\)\1\1",
    r"[[:punct:]]\{3\}$",
]
AWK = [
    r"/^\|/ { rows++ } END { print rows }",
    r'{ n += gsub(/[aeiou]+/, "<&>") } NR % 50 == 0; END { print n }',
    r"match($0, /[0-9]+(\.[0-9]+)?/) { print RSTART, RLENGTH }",
    r"{ print split($0, parts, /[ ,;]+/), parts[2] }",
    r'BEGIN { FS = "[(){}]+" } NF > 2 { print $2 }',
    r'$1 ~ /^(pub|fn|impl)$/ && $0 !~ /crate/ { sub(/ *\{$/, ""); print }',
    r"/^```/, /^$/",
    r'NF > 1 && $1 ~ /^[a-z]+$/ && $0 ~ (" " $1 " ") { print NR }',
]


def commands(text: str) -> Iterator[tuple[str, list[str]]]:
    """Each with the name of its program. `text` is a file to read."""
    # Binary files are left out: the two libraries differ on NUL and on bytes that are not UTF-8.
    git_grep = ["git", "grep", "-I", "--threads=1"]
    paths = ["--", "docs", "crates/polyrex", "crates/matcher", "dialects"]
    for pattern in EXTENDED:
        for options in "-n", "-ic", "-ow":
            yield "git grep", [*git_grep, "-E", options, "-e", pattern, *paths]
        for script in f"s%{pattern}%<&>%g", f"\\%{pattern}%!d":
            yield "busybox sed", ["busybox", "sed", "-E", script, text]
        yield "busybox grep", ["busybox", "grep", "-Eno", "-e", pattern, text]
        loop = (
            'while read -r it; do [[ $it =~ $1 ]] && echo "$BASH_REMATCH"; done < <(head -300 "$2")'
        )
        yield "bash", ["bash", "-c", loop, "bash", pattern, text]
    for pattern in BASIC:
        yield "git grep", [*git_grep, "-c", "-e", pattern, *paths]
        for flags in "g", "2":
            yield "busybox sed", ["busybox", "sed", f"s/{pattern}/[&]/{flags}", text]
        yield "busybox grep", ["busybox", "grep", "-ic", "-e", pattern, text]
    for program in AWK:
        yield "busybox awk", ["busybox", "awk", program, text]
        yield "busybox awk", ["busybox", "awk", "-v", "IGNORECASE=1", program, text]
    # These two compile with glibc's own `re_compile_pattern`, and free with `regfree`.
    yield "GNU", ["sed", "-E", r"s/(\w+) \1/\1/", text]
    yield "GNU", ["grep", "-E", r"(\w{4}) \1", text]
    # The programs print `regerror`'s message.
    yield "errors", ["git", "grep", "-E", "a(b"]
    yield "errors", ["busybox", "sed", "s/[b-a]//", text]


def run(command: list[str], **variables: str) -> tuple[tuple[int, bytes, bytes], float]:
    start = time.perf_counter()
    done = subprocess.run(
        command, cwd=ROOT, env=os.environ | variables, capture_output=True, check=False
    )
    return (done.returncode, done.stdout, done.stderr), time.perf_counter() - start


def calls_arrive(library: str) -> Iterator[bool]:
    """Here glibc breaks POSIX's rule for groups, so each program shows whose `regexec` it called."""
    pattern = "(a|ab)(c|bcd)(d*)"
    for script in (
        f'[[ abcd =~ {pattern} ]]; echo "${{BASH_REMATCH[@]:1}}"',
        rf"echo abcd | busybox sed -E 's/{pattern}/\1 \2 \3/'",
    ):
        yield run(["bash", "-c", script], LD_PRELOAD=library)[0] == (0, b"ab c d\n", b"")
        yield run(["bash", "-c", script])[0] == (0, b"a bcd \n", b"")


def main() -> None:
    library, runs = os.path.abspath(sys.argv[1]), 3 if "--time" in sys.argv else 1
    results, ratios = list(calls_arrive(library)), defaultdict(list)
    if not all(results):
        print("the groups are not as expected:", results)
    with tempfile.NamedTemporaryFile() as text:
        for path in sorted(ROOT.glob("docs/**/*.md")) + sorted(
            ROOT.glob("crates/polyrex/src/*.rs")
        ):
            text.write(path.read_bytes())
        text.flush()
        for locale in "C", "C.UTF-8":
            for program, command in commands(text.name):
                theirs = [run(command, LC_ALL=locale) for _ in range(runs)]
                ours = [run(command, LC_ALL=locale, LD_PRELOAD=library) for _ in range(runs)]
                (expected, _), (found, _) = theirs[0], ours[0]
                # A command that glibc's run refuses would prove nothing.
                results.append(found == expected and bool(expected[2]) == (program == "errors"))
                if not results[-1]:
                    print("differs:", locale, command, expected[2], found[2])
                ratios[program].append(min(it[1] for it in ours) / min(it[1] for it in theirs))
    for program, its in ratios.items() if runs > 1 else []:
        print(
            f"{program}: {len(its)} commands, geometric mean {statistics.geometric_mean(its):.2f},",
            f"median {statistics.median(its):.2f}, worst {max(its):.2f}",
        )
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
