#!/usr/bin/env bash
# Where the time of one call goes, in per cent, from OpenCV's own trace: stages.sh FIRST SECOND [OPTIONS]
# The options are those of the flowfields program, which must have been built.
set -euo pipefail
program=${FLOWFIELDS_PROGRAM:-$(dirname "$0")/../../build/bin/flowfields}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
OPENCV_TRACE=1 OPENCV_TRACE_LOCATION=$work/trace "$program" "$1" "$2" "$work/flow.flo" "${@:3}" >/dev/null

# A line names a function (l), or says when a thread entered it (b) or left it (e). Each moment counts for
# the innermost function of this table.
awk -F, '
BEGIN {
    count = split("describe features costsAtScale features findSeedCandidates seeds searchPair search " \
        "halved features LabImage features searchLevel search cuesOfField cues cuesOfFit cues fitFlow network " \
        "fitAffineFlow fit " \
        "filterFields filter evidentMatches filter interpolateMatches interpolation refineFlow refinement " \
        "enlargedFlow enlargement alignFrames alignment computeFlow other", table, " ")
}
$1 == "l" && /flowfields::/ {
    for (i = 1; i < count; i += 2)
        if (index($0, "::" table[i] "(")) stageOf[$2] = table[i + 1]
}
($1 == "b" || $1 == "e") && $4 in stageOf {
    if (depth > 0) {
        spent[stack[depth]] += $3 - last
        total += $3 - last
    }
    last = $3
    if ($1 == "b") stack[++depth] = stageOf[$4]; else --depth
}
END {
    if (total == 0) {
        print "There is no trace: OpenCV must be built with CV_TRACE." >"/dev/stderr"
        exit 1
    }
    for (i = 2; i <= count; i += 2)
        if (!printed[table[i]]++) printf "%-14s%4.0f\n", table[i], 100 * spent[table[i]] / total
}' "$work/trace.txt" "$work"/trace-*.txt
