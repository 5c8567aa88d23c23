#!/bin/sh
# Prints the tables of docs/performance.md. Run it with nothing else running.
exec "$(dirname "$0")/python.sh" -m bench "$@"
