#!/usr/bin/env bash
# Fuzzes each target in turn with SharpFuzz and AFL++ (Debian: afl++), and prints a Markdown table. Exits 1 on a finding.
#   --through-queue  ends a target early, once AFL++ has finished a cycle of its queue and has mutated every favoured input
#   --no-build       uses the build of an earlier run
# EXTAUTHZ_FUZZ_DIR names the folder for the build and the findings, in place of artifacts/fuzz.
set -euo pipefail

usage() {
  echo "usage: $0 [--through-queue] [--no-build] [SECONDS_PER_TARGET [TARGET...]]" >&2
  exit 2
}

stop_when_through=false
build=true
while [[ ${1:-} == --* ]]; do
  case $1 in
    --through-queue) stop_when_through=true ;;
    --no-build) build=false ;;
    *) usage ;;
  esac
  shift
done

seconds=${1:-150}
[[ $seconds =~ ^[1-9][0-9]{0,4}$ ]] || usage
command -v afl-fuzz >/dev/null || { echo "afl-fuzz is not on the PATH; install AFL++" >&2; exit 2; }

cd "$(dirname "$0")/../.."
work=${EXTAUTHZ_FUZZ_DIR:-artifacts/fuzz}
fuzz() { dotnet "$work/plain/ExtAuthz.Fuzz.dll" "$@"; }

if $build; then
  dotnet build tests/ExtAuthz.Fuzz -c Release -o "$work/plain" -p:RunAnalyzers=false -v quiet >&2
  rm -rf "$work/instrumented"
  cp -r "$work/plain" "$work/instrumented"
  fuzz instrument "$work/instrumented"
fi

# The program is dotnet, which has no instrumentation of AFL's own, and it reports an exception without dumping core.
export AFL_SKIP_BIN_CHECK=1 AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES=1 AFL_SKIP_CPUFREQ=1 AFL_NO_AFFINITY=1 AFL_NO_UI=1
export AFL_MAP_SIZE=65536 AFL_FAST_CAL=1 AFL_DISABLE_TRIM=1 AFL_FORKSRV_INIT_TMOUT=120000 AWS_EC2_METADATA_DISABLED=true

# AFL++ adds a line to plot_data every 5 s, after the first minute.
# Its 2nd column counts the cycles, and its 6th the favoured inputs not yet mutated.
is_through() {
  local plot=$run/default/plot_data
  [[ -f $plot ]] && awk -F ', ' '!/^#/ && $2 > 0 && $6 == 0 { found = 1 } END { exit !found }' "$plot"
}
figure() { awk -v name="$1" '$1 == name { print $3 }' "$run/default/fuzzer_stats"; }

fuzzer=
trap '[[ -z $fuzzer ]] || kill "$fuzzer" 2>/dev/null' EXIT

echo "| Target | Seconds | Executions | Inputs with new coverage | Cycles | Through its queue | Crashes | Hangs |"
echo "|---|---|---|---|---|---|---|---|"
status=0
for target in $([[ $# -gt 1 ]] && echo "${@:2}" || fuzz list); do
  fuzz list | grep -qxF -- "$target" || { echo "there is no target $target; choose from" $(fuzz list) >&2; exit 2; }
  run=$work/runs/$target
  rm -rf "$run"
  fuzz seed "$target" "$run/seeds"

  # -Z takes the queue in order, so that a cycle has passed every input. -p explore gives all inputs a like share of time.
  nice -n 19 afl-fuzz -Z -p explore -V "$seconds" -t 60000 -G 16384 -m none -x "$run/seeds.dict" -i "$run/seeds" -o "$run" \
    -- dotnet "$work/instrumented/ExtAuthz.Fuzz.dll" fuzz "$target" >"$run/log" 2>&1 &
  fuzzer=$!
  while $stop_when_through && kill -0 "$fuzzer" 2>/dev/null; do
    if is_through; then
      kill "$fuzzer"
      break
    fi
    sleep 1
  done
  wait "$fuzzer" || { fuzzer=; tail -n 20 "$run/log" >&2; exit 2; }
  fuzzer=

  through=$(is_through && echo yes || echo "no, $(figure pending_favs) favoured inputs left")
  echo "| $target | $(figure run_time) | $(figure execs_done) | $(figure corpus_found) | $(figure cycles_done) | $through" \
    "| $(figure saved_crashes) | $(figure saved_hangs) |"
  if (($(figure saved_crashes) + $(figure saved_hangs) > 0)); then
    echo "to see why: dotnet $work/plain/ExtAuthz.Fuzz.dll replay $target $run/default/{crashes,hangs}/id*" >&2
    status=1
  fi
done
exit $status
