"""Usage: record_redis.py BINARY FOLDER. Writes FOLDER/redis.json: the script calls that a released binary sends to Redis.

It needs redis-server, and a curl with HTTP/2.
"""

import ast
import json
import pathlib
import re
import socket
import subprocess
import sys
import tempfile

CONFIG = """
usagePlans:
  basic: {throttle: {rate: 0.0001, burst: 6}, quota: {limit: 10, period: month}}
apiKeys:
  partner: {value: partner-key-0123456789, usagePlan: basic}
routes:
  GET /books: {authorizer: none, apiKeyRequired: true, throttle: {rate: 0.0001, burst: 20}}
"""
REQUESTS = 4


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def start(command, ready_text):
    process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    next(line for line in process.stdout if ready_text in line)
    return process


def field(number, content):
    """One protobuf field of under 128 bytes."""
    return bytes([number << 3 | 2, len(content)]) + content


def check(port):
    header = field(1, b"x-api-key") + field(2, b"partner-key-0123456789")
    http = field(2, b"GET") + field(3, header) + field(4, b"/books")
    message = field(1, field(4, field(2, http)))
    url = f"http://127.0.0.1:{port}/envoy.service.auth.v3.Authorization/Check"
    curl = ["curl", "-s", "--noproxy", "*", "--http2-prior-knowledge", "-H", "content-type: application/grpc", "--data-binary", "@-", url]
    subprocess.run(curl, input=len(message).to_bytes(5, "big") + message, check=True, capture_output=True, timeout=60)


def read_script_calls(monitor):
    """Yields the arguments of each EVAL that MONITOR shows."""
    for line in monitor:
        words = [ast.literal_eval(word) for word in re.findall(r'"(?:[^"\\]|\\.)*"', line)]
        if words and words[0] == "EVAL":
            yield words[1:]


def record(binary, work):
    redis_port = free_port()
    check_port = free_port()
    config = pathlib.Path(work, "extauthz.yaml")
    config.write_text(CONFIG)
    serve = [binary, "serve", "--config", config, "--listen", f"127.0.0.1:{check_port}", "--admin", "127.0.0.1:0"]
    processes = []
    try:
        processes.append(start(["redis-server", "--bind", "127.0.0.1", "--port", str(redis_port), "--dir", work], "Ready to accept"))
        processes.append(start([*serve, "--redis", f"127.0.0.1:{redis_port},maxSilence=10000"], '"event":"ready"'))
        monitor = socket.create_connection(("127.0.0.1", redis_port), timeout=60).makefile("rw")
        print("MONITOR", file=monitor, flush=True)
        monitor.readline()
        for _ in range(REQUESTS):
            check(check_port)
        calls = read_script_calls(monitor)
        return [next(calls) for _ in range(REQUESTS)]
    finally:
        for process in processes:
            process.kill()
            process.wait()


with tempfile.TemporaryDirectory() as temporary:
    recorded = record(pathlib.Path(sys.argv[1]).resolve(), temporary)

# One call per line keeps the file short.
lines = ",\n".join(f"    {json.dumps(call[1:])}" for call in recorded)
text = f'{{\n  "config": {json.dumps(CONFIG)},\n  "script": {json.dumps(recorded[0][0])},\n  "calls": [\n{lines}\n  ]\n}}\n'
pathlib.Path(sys.argv[2], "redis.json").write_text(text)
