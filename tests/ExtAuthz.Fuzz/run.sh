#!/usr/bin/env bash
# Fuzzes each target in turn with SharpFuzz and AFL++ (Debian: afl++), and prints a Markdown table. Exits 1 on a finding.
# usage: tests/ExtAuthz.Fuzz/run.sh [SECONDS_PER_TARGET [TARGET...]]
set -euo pipefail

seconds=${1:-150}
[[ $seconds =~ ^[1-9][0-9]{0,4}$ ]] || { echo "usage: $0 [SECONDS_PER_TARGET [TARGET...]]" >&2; exit 2; }
command -v afl-fuzz >/dev/null || { echo "afl-fuzz is not on the PATH; install AFL++" >&2; exit 2; }

cd "$(dirname "$0")/../.."
work=artifacts/fuzz
fuzz() { dotnet $work/plain/ExtAuthz.Fuzz.dll "$@"; }

dotnet publish tests/ExtAuthz.Fuzz -c Release -o $work/plain -p:RunAnalyzers=false -v quiet >&2
rm -rf $work/instrumented
cp -r $work/plain $work/instrumented
fuzz instrument $work/instrumented/ExtAuthz.{Core,Import}.dll

# The program is dotnet, which has no instrumentation of AFL's own, and it reports an exception without dumping core.
export AFL_SKIP_BIN_CHECK=1 AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES=1 AFL_SKIP_CPUFREQ=1 AFL_NO_AFFINITY=1 AFL_NO_UI=1
export AFL_MAP_SIZE=65536 AFL_FAST_CAL=1 AFL_DISABLE_TRIM=1 AFL_FORKSRV_INIT_TMOUT=120000 AWS_EC2_METADATA_DISABLED=true

echo "| Target | Seconds | Executions | Inputs with new coverage | Crashes | Hangs |"
echo "|---|---|---|---|---|---|"
status=0
for target in $([[ $# -gt 1 ]] && echo "${@:2}" || fuzz list); do
  fuzz list | grep -qxF -- "$target" || { echo "there is no target $target; choose from" $(fuzz list) >&2; exit 2; }
  run=$work/runs/$target
  rm -rf "$run"
  fuzz seed "$target" "$run/seeds"
  timeout $((seconds + 300)) nice -n 19 afl-fuzz -V "$seconds" -t 20000 -G 16384 -m none \
    -x tests/ExtAuthz.Fuzz/words.dict -i "$run/seeds" -o "$run" \
    -- dotnet $work/instrumented/ExtAuthz.Fuzz.dll fuzz "$target" >"$run/log" 2>&1 || { tail -n 20 "$run/log" >&2; exit 2; }

  figure() { awk -v name="$1" '$1 == name { print $3 }' "$run/default/fuzzer_stats"; }
  echo "| $target | $(figure run_time) | $(figure execs_done) | $(figure corpus_found) | $(figure saved_crashes) | $(figure saved_hangs) |"
  if (($(figure saved_crashes) + $(figure saved_hangs) > 0)); then
    echo "to see why: dotnet $work/plain/ExtAuthz.Fuzz.dll replay $target $run/default/{crashes,hangs}/id*" >&2
    status=1
  fi
done
exit $status
