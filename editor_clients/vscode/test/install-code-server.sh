#!/usr/bin/env bash
# Installs real VS Code, as code-server, into a cache that outlives the checkout. Prints the folder.
set -euo pipefail

version=4.139.1
node_version=24.24.0
folder="${XDG_CACHE_HOME:-$HOME/.cache}/parsewright-editors/code-server-$version"

if [ ! -e "$folder/ready" ]; then
    machine=$(node -p 'process.platform + "-" + process.arch')
    options=(--ignore-scripts --no-audit --no-fund --loglevel=error)
    mkdir -p "$folder"
    cd "$folder"
    echo '{}' >package.json
    # It needs a newer Node than most systems have, so it gets its own.
    npm install "${options[@]}" "code-server@$version" "node-$machine@$node_version" >&2
    cd node_modules/code-server/lib/vscode
    PATH="$folder/node_modules/.bin:$PATH" npm install --omit=dev "${options[@]}" >&2
    touch "$folder/ready"
fi
echo "$folder"
