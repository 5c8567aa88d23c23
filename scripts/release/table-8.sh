#!/bin/sh
# Passes on the summary of the paper's run, and fails unless that gives the paper's Table 8.
set -eu
summary=$(cat)
echo "$summary"
for plan in '1,787,112.17 CNY and 112,814.32 kg CO₂' '4,637,614.50 CNY and 83,342.70 kg CO₂'; do
    case $summary in
    *"$plan"*) ;;
    *) echo "error: the paper's run does not give $plan" >&2 && exit 1 ;;
    esac
done
