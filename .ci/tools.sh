# Finds and installs tools, for the scripts beside this file.
# shellcheck shell=bash

has() { "$1" --version >/dev/null 2>&1; }

apt_install() {
    local sudo=()
    if ((EUID != 0)); then sudo=(sudo); fi
    "${sudo[@]}" apt-get update -qq
    "${sudo[@]}" apt-get install -qq -y "$@"
}

# Makes the Python environment $1, unless it is there, and installs the other arguments in it.
pip_install() {
    if [[ ! -x $1/bin/pip ]]; then
        python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv
        python3 -m venv "$1"
    fi
    "$1/bin/pip" install --quiet "${@:2}"
}
