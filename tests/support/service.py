"""The real service, in a process of its own."""

import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

import httpx
import psutil


class Running(NamedTuple):
    url: str
    process: subprocess.Popen
    client: httpx.Client

    def post(self, route, body, **more):
        return self.client.post(f"api/{route}", json=body, **more)

    def workers(self):
        return self.client.get("api/health").json()["workers"]

    def wait_for(self, **state):
        until(lambda: state.items() <= self.workers().items())

    def processes(self):
        return [own := psutil.Process(self.process.pid), *own.children(recursive=True)]

    def megabytes(self):
        return sum(each.memory_info().rss for each in self.processes()) / 1e6


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


@contextmanager
def service(*flags, program=(sys.executable, "-m", "dllearn"), waits=True):
    command = [*program, "serve", "--port", "0", *map(str, flags)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            url = next(word for word in process.stdout.readline().split() if word.startswith("http"))
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
                until(lambda: not waits or client.get("api/health").json()["ready"])
                yield Running(url, process, client)
        finally:
            process.terminate()
            try:
                process.wait(20)
            finally:
                process.kill()


def events(response):
    for line in response.iter_lines():
        if line.startswith("event: "):
            name = line.removeprefix("event: ")
        elif line.startswith("data: "):
            yield name, json.loads(line.removeprefix("data: "))


def under_load(running, requests, clients=16):
    """Each request is a route and a body. Gives the responses, and the seconds of health checks made meanwhile."""
    with (
        httpx.Client(base_url=running.url, timeout=120, trust_env=False) as client,
        ThreadPoolExecutor(clients) as pool,
    ):

        def send(route, body):
            response = client.post(f"api/{route}", json=body)
            time.sleep(0.2 if response.status_code == 429 else 0)
            return response

        sent, checks = [pool.submit(send, *each) for each in requests], []
        while not all(each.done() for each in sent):
            checks.append(running.client.get("api/health").raise_for_status().elapsed.total_seconds())
            time.sleep(0.05)
        return [each.result() for each in sent], checks


def problem(response, status):
    assert (response.status_code, response.headers["content-type"]) == (status, "application/problem+json")
    assert response.json()["status"] == status
    return response.json()["detail"]
