import json
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """Runs the `rngauge` command that the wheel installed."""

    def call(*arguments):
        program = Path(sys.executable).with_name("rngauge")
        return subprocess.run([program, *arguments], capture_output=True, text=True, timeout=120)

    return call


@pytest.fixture
def command_json(command):
    return lambda *arguments: json.loads(command(*arguments, "--json").stdout)


@pytest.fixture
def python():
    """Starts a script in another interpreter, which is ended after the test."""
    started = []

    def start(script):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        started.append(subprocess.Popen([sys.executable, "-c", script], **pipes))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()
