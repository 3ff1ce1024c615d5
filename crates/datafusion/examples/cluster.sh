#!/usr/bin/env bash
# Starts a scheduler and two executors on 127.0.0.1, and checks the query of `logs` on them against
# one process. Then it runs the query again and kills an executor meanwhile. It stops all it started.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo build --workspace --all-features --examples
examples=${CARGO_TARGET_DIR:-target}/debug/examples
work=$(mktemp -d)
export TMPDIR=$work

stop() {
    local running
    mapfile -t running < <(jobs -pr)
    if ((${#running[@]})); then kill -KILL "${running[@]}" || true; fi
    wait
    rm -rf "$work"
} 2>/dev/null
trap stop EXIT

fail() {
    echo "$*" >&2
    exit 1
}

# Runs a command again and again until it succeeds, for five minutes at most.
await() {
    local what=$1 deadline=$((SECONDS + 300))
    until "${@:2}" 2>/dev/null; do
        ((SECONDS < deadline)) || fail "gave up waiting for $what"
        sleep 0.05
    done
}

has_executors() (
    exec 3<>"/dev/tcp/127.0.0.1/$port" &&
        printf 'GET /readyz HTTP/1.0\r\n\r\n' >&3 &&
        grep -q " $1[ /].*executors registered" <&3
)
has_ended() { ! kill -0 "$1"; }
files_in() { find "$1" -type f | wc -l; }
has_more_files() { (($(files_in "$1") > $2)); }

start_query() {
    "$examples/logs" "df://127.0.0.1:$port" >"$work/result" 2>"$work/error" &
    query=$!
}
finish_query() {
    await "the query" has_ended "$query"
    wait "$query"
}

echo "In one process:"
"$examples/logs" | tee "$work/expected"

"$examples/scheduler" 0 >"$work/port" &
await "the scheduler's port" test -s "$work/port"
port=$(<"$work/port")
await "the scheduler" has_executors 0
# The first is ready before the second starts, so that they cannot choose the same ports.
"$examples/executor" "$port" "$work/survivor" &
await "the first executor" has_executors 1
"$examples/executor" "$port" "$work/victim" &
victim=$!
await "the second executor" has_executors 2

start_query
finish_query || fail "the query failed on the cluster: $(<"$work/error")"
diff "$work/expected" "$work/result" || fail "the cluster gave another result"
echo "On a scheduler and two executors: the same result."

# A new file is the output of a task, which later stages need and which is lost with its executor.
files=$(files_in "$work/victim")
start_query
await "an executor to work on the query" has_more_files "$work/victim" "$files"
[[ ! -s $work/result ]] || fail "the query ended before an executor could be killed"
{ kill -KILL "$victim" && wait "$victim"; } 2>/dev/null || true
if finish_query; then
    diff "$work/expected" "$work/result" || fail "the cluster gave another result"
    echo "With an executor killed during the query: the same result."
else
    [[ -s $work/error && ! -s $work/result ]] || fail "the query failed without a clear error"
    echo "With an executor killed during the query: no result, and this error: $(<"$work/error")"
fi
