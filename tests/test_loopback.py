"""The guard is asked directly, so that nothing is sent if it should fail."""

import subprocess
import sys

import pytest

EVENT = "socket.connect", None, ("outside.invalid", 80)


def test_the_guard_is_on():
    with pytest.raises(RuntimeError, match="loopback only"):
        sys.audit(*EVENT)


def test_it_is_on_in_programs_that_tests_start():
    done = subprocess.run([sys.executable, "-c", f"import sys; sys.audit(*{EVENT})"], capture_output=True, text=True)
    assert "loopback only" in done.stderr
