"""Serves one Lambda handler over HTTP, so that extauthz can call it as a webhook.

    python3 host.py FILE [FUNCTION] [PORT]

An answer and an error have the shapes that Lambda's Invoke API gives them.
"""

import argparse
import importlib
import json
import sys
import threading
import time
import traceback
import uuid
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

parser = argparse.ArgumentParser(description="Serves one Lambda handler over HTTP.")
parser.add_argument("file", type=Path)
parser.add_argument("function", nargs="?", default="lambda_handler")
parser.add_argument("port", nargs="?", type=int, default=9000)
arguments = parser.parse_args()

if not arguments.file.is_file():
    parser.error(f"{arguments.file} is not a file")

sys.path.insert(0, str(arguments.file.parent))
handler = getattr(importlib.import_module(arguments.file.stem), arguments.function, None)
if not callable(handler):
    parser.error(f"{arguments.file} has no function {arguments.function}")

# Lambda gives a process one event at a time, and handlers rely on that.
turn = threading.Lock()


def invoke(event):
    deadline = time.monotonic() + 10
    context = SimpleNamespace(
        aws_request_id=str(uuid.uuid4()),
        function_name=arguments.function,
        get_remaining_time_in_millis=lambda: int((deadline - time.monotonic()) * 1000),
    )
    with turn:
        return handler(event, context)


class Invocation(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self):
        self.send_response_only(200)
        try:
            answer = json.dumps(invoke(json.loads(self.rfile.read(int(self.headers["content-length"])))))
        except Exception as error:
            if str(error) != "Unauthorized":
                traceback.print_exc()
            self.send_header("x-amz-function-error", "Unhandled")
            answer = json.dumps({"errorType": type(error).__name__, "errorMessage": str(error)})
        self.send_header("content-type", "application/json")
        self.send_header("content-length", str(len(answer)))
        self.end_headers()
        self.wfile.write(answer.encode())


ThreadingHTTPServer.request_queue_size = 256
server = ThreadingHTTPServer(("127.0.0.1", arguments.port), Invocation)
print(f"listening on http://127.0.0.1:{server.server_port}", flush=True)
server.serve_forever()
