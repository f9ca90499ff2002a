"""Every name, argument, default and flag of an earlier release is still there."""

import json
from pathlib import Path

import pytest

import interface

RELEASES = sorted((Path(__file__).parent / "releases").glob("*.json"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_the_interface_only_grows(release):
    then, names, flags = json.loads(release.read_text()), interface.names(), interface.flags()
    assert all(set(old) <= set(flags[command]) for command, old in then["flags"].items())
    for name, old in then["names"].items():
        for argument, (position, default) in old.items():
            assert position in (None, names[name][argument][0]), (name, argument)
            assert default in ("required", names[name][argument][1]), (name, argument)
        assert all(default != "required" for argument, (_, default) in names[name].items() if argument not in old), name
