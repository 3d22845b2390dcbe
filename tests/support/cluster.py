"""A real Dask scheduler and worker processes on loopback."""

import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager

from tests.support.servers import free_ports


@contextmanager
def cluster(size):
    """Gives the scheduler's address and the workers' processes."""
    from distributed import Client

    (port,), processes = free_ports(1), []
    address, environment = (
        f"tcp://127.0.0.1:{port}",
        {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
    )
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    commands = [
        ["scheduler", "--port", str(port)],
        *[["worker", address, "--nthreads", "1", "--no-nanny", "--memory-limit", "0"]] * size,
    ]
    with tempfile.TemporaryDirectory() as folder:
        try:
            for command in commands:
                processes.append(
                    subprocess.Popen(
                        [sys.executable, "-m", "dask", *command, *local],
                        cwd=folder,
                        env=environment,
                        stderr=subprocess.DEVNULL,
                    )
                )
            with Client(address, timeout=60, set_as_default=False) as client:
                client.wait_for_workers(size, timeout=60)
            yield address, processes[1:]
        finally:
            for process in processes:
                process.kill()
                process.wait()
