"""The command line of afd8cc9, as `contract.json` lists it. More may be added, and nothing may go."""

import hashlib
import json
import os
import re
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
PROGRAM = os.environ.get("CHAINAGE", str(ROOT / "target/release/chainage"))
CONTRACT = json.loads((HERE / "contract.json").read_text())


def run(words, folder=HERE):
    return subprocess.run([PROGRAM, *words], cwd=folder, capture_output=True, text=True)


def keys(value, path=""):
    """The path of every key in some JSON. `[]` stands for any member of a list."""
    found = set()
    if isinstance(value, list):
        for member in value:
            found |= keys(member, f"{path}[]")
    elif isinstance(value, dict):
        for key, member in value.items():
            found |= {f"{path}.{key}"} | keys(member, f"{path}.{key}")
    return found


@pytest.mark.parametrize("command", CONTRACT["flags"])
def test_each_command_has_its_flags(command):
    done = run([command, "--help"])
    assert done.returncode == 0
    # A flag stands at the start of a line, after its short form if it has one.
    listed = re.findall(r"(?m)^ +(?:(-\w), )?(--[a-z-]+)", done.stdout)
    assert set(CONTRACT["flags"][command]) <= {flag for forms in listed for flag in forms}


@pytest.mark.parametrize("listing", ["formats", "mappings"])
def test_each_name_is_listed(listing):
    names = {line.split()[0] for line in run([listing]).stdout.splitlines()}
    assert set(CONTRACT[listing]) <= names


def test_each_report_code_keeps_its_severity():
    """Another test holds this page to the codes that the source defines."""
    page = (ROOT / "docs/report-codes.md").read_text()
    listed = dict(re.findall(r"(?m)^\| `([a-z-]+)` \| (\w+) \|", page))
    assert {code: listed.get(code) for code in CONTRACT["codes"]} == CONTRACT["codes"]


@pytest.mark.parametrize("call", CONTRACT["json"], ids=lambda call: call["command"])
def test_json_has_its_keys(call, tmp_path):
    for name in ("inputs", "files"):
        (tmp_path / name).symlink_to(HERE / name)
    done = run(call["command"].split(), tmp_path)
    assert done.returncode == call["exit"], done.stderr
    text = done.stdout or (tmp_path / "report.json").read_text()
    assert set(call["keys"]) <= keys(json.loads(text))


def test_no_released_file_was_edited():
    for line in (HERE / "SHA256SUMS").read_text().splitlines():
        digest, name = line.split(maxsplit=1)
        assert hashlib.sha256((HERE / name).read_bytes()).hexdigest() == digest, name
