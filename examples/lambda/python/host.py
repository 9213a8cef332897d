"""Serves one Lambda handler over HTTP, so that extauthz can call it as a webhook.

    python3 host.py FILE [FUNCTION] [PORT]

As in Lambda, the handler has its own process and gets one event at a time. If it crashes or outlasts
AWS_LAMBDA_FUNCTION_TIMEOUT (seconds, default 60), that process is replaced. Answers and errors look like the Invoke API's.
"""

import argparse
import importlib
import json
import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
import uuid
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

TIMEOUT_SECONDS = float(os.environ.get("AWS_LAMBDA_FUNCTION_TIMEOUT") or 60)


def failure(error_type, message):
    return SimpleNamespace(is_error=True, body=json.dumps({"errorType": error_type, "errorMessage": message}))


def run_handler_process(file, name, pipe):
    sys.stdout.reconfigure(line_buffering=True)
    sys.path.insert(0, str(file.parent))
    handler = getattr(importlib.import_module(file.stem), name, None)
    if not callable(handler):
        sys.exit(f"{file} has no function {name}")

    try:
        pipe.send("ready")
        while True:
            pipe.send(handle_event(handler, name, pipe.recv()))
    except (EOFError, ConnectionError, KeyboardInterrupt):
        return  # The server has stopped.


def handle_event(handler, name, event_bytes):
    deadline = time.monotonic() + TIMEOUT_SECONDS
    context = SimpleNamespace(
        aws_request_id=str(uuid.uuid4()),
        function_name=name,
        get_remaining_time_in_millis=lambda: int((deadline - time.monotonic()) * 1000),
    )
    try:
        answer = handler(json.loads(event_bytes), context)
        return SimpleNamespace(is_error=False, body=json.dumps(answer))
    except Exception as error:
        if str(error) != "Unauthorized":
            traceback.print_exc()
        return failure(type(error).__name__, str(error))


class HandlerProcess:
    def __init__(self, file, name):
        self.file = file
        self.name = name
        self.one_at_a_time = threading.Lock()

    def start(self):
        """Raises EOFError if the handler cannot be loaded."""
        self.pipe, child_pipe = multiprocessing.Pipe()
        self.process = multiprocessing.get_context("spawn").Process(target=run_handler_process, args=(self.file, self.name, child_pipe))
        self.process.start()
        child_pipe.close()
        self.pipe.recv()

    def stop(self):
        self.process.kill()
        self.process.join()

    def invoke(self, event_bytes):
        with self.one_at_a_time:
            try:
                if not self.process.is_alive():
                    self.start()
                self.pipe.send(event_bytes)
                if self.pipe.poll(TIMEOUT_SECONDS):
                    return self.pipe.recv()
            except (EOFError, OSError):
                self.stop()
                return failure("Runtime.ExitError", "The handler's process exited")

            print(f"The handler timed out after {TIMEOUT_SECONDS:g} s, and its process is replaced.", file=sys.stderr)
            self.stop()
            return failure("Sandbox.Timedout", f"Task timed out after {TIMEOUT_SECONDS:g} seconds")


class Invocation(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self):
        event_bytes = self.rfile.read(int(self.headers.get("content-length", 0)))
        result = self.server.handler_process.invoke(event_bytes)
        self.send_response_only(200)
        if result.is_error:
            self.send_header("x-amz-function-error", "Unhandled")
        self.send_header("content-type", "application/json")
        self.send_header("content-length", str(len(result.body)))

        # Makes extauthz queue further calls on its side, where it knows how much time each has left.
        self.send_header("x-extauthz-max-concurrency", "1")
        self.end_headers()
        self.wfile.write(result.body.encode())


class Server(ThreadingHTTPServer):
    request_queue_size = 256


def main():
    parser = argparse.ArgumentParser(description="Serves one Lambda handler over HTTP.")
    parser.add_argument("file", type=Path)
    parser.add_argument("function", nargs="?", default="lambda_handler")
    parser.add_argument("port", nargs="?", type=int, default=9000)
    arguments = parser.parse_args()
    if not arguments.file.is_file():
        parser.error(f"{arguments.file} is not a file")

    server = Server(("127.0.0.1", arguments.port), Invocation)
    server.handler_process = HandlerProcess(arguments.file, arguments.function)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    try:
        server.handler_process.start()
        print(f"listening on http://127.0.0.1:{server.server_port}", flush=True)
        server.serve_forever()
    except EOFError:
        sys.exit(2)
    finally:
        server.handler_process.stop()


if __name__ == "__main__":
    main()
