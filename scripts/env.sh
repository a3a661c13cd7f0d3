# shellcheck shell=sh
# Source this to put the tools that scripts/setup installs on PATH. Every clone shares them.
GRIDFLEX_TOOLS=${GRIDFLEX_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/gridflex/tools}
export PATH="$GRIDFLEX_TOOLS/bin:$PATH"
# Trunk refuses any other value, such as the usual 1.
if [ -n "${NO_COLOR:-}" ]; then export NO_COLOR=true; fi
