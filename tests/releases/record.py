"""Usage: record.py BINARY FOLDER. Runs FOLDER/commands.txt with a released binary, and writes FOLDER/recorded.json."""

import json
import pathlib
import re
import shlex
import string
import subprocess
import sys

binary = pathlib.Path(sys.argv[1]).resolve()
folder = pathlib.Path(sys.argv[2])
environment = {}
runs = {}

for line in (folder / "commands.txt").read_text().splitlines():
    if assignment := re.fullmatch(r"([A-Z_]+)=(.*)", line):
        environment[assignment[1]] = assignment[2]
    elif line and not line.startswith("#"):
        arguments = shlex.split(string.Template(line).substitute(environment))
        result = subprocess.run([binary, *arguments], cwd=folder, env=environment, capture_output=True, timeout=60)
        runs[line] = {"arguments": arguments, "exitCode": result.returncode}
        if "--json" in arguments:
            runs[line]["json"] = json.loads(result.stdout)

# One run per line keeps the file short.
lines = ",\n".join(f"    {json.dumps(line)}: {json.dumps(run)}" for line, run in runs.items())
(folder / "recorded.json").write_text(f'{{\n  "environment": {json.dumps(environment)},\n  "runs": {{\n{lines}\n  }}\n}}\n')
