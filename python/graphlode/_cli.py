"""The command line: from flags to a call, and from errors to one line and an exit status."""

import argparse
import os
import re
import signal
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any, NoReturn

import graphlode
from graphlode._cli_flags import COMMANDS, FLAGS
from graphlode._errors import GraphlodeError, GraphlodeWarning, IncompleteWarning, InputError, import_extra

BAD_INPUT, INCOMPLETE, INTERRUPTED = 2, 3, 128 + signal.SIGINT
CONNECT_SECONDS = 10

_RENAMED = {"executor": "--scheduler", "reliable_clusters": "graphlode clusters"}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"graphlode: error: {message} (see {self.prog} --help)\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="graphlode", description="Mine patterns from uncertain, weighted and plain graphs.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"graphlode {graphlode.__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, command in COMMANDS.items():
        # An absent flag leaves the function's own default in force.
        sub = commands.add_parser(
            name,
            help=command.summary,
            description=command.summary,
            argument_default=argparse.SUPPRESS,
            allow_abbrev=False,
        )
        sub.add_argument(
            "file",
            metavar="FILE",
            nargs="+" if command.takes_many_files else 1,
            help='the input, or "-" for standard input',
        )
        for title, flags in command.groups.items():
            group = sub.add_argument_group(title)
            for flag in flags.split():
                group.add_argument(
                    *["-o"] * (flag == "output"), _flag(flag), **FLAGS[flag] | command.overrides.get(flag, {})
                )
    return parser


def _flag(argument: str) -> str:
    return "--" + argument.replace("_", "-")


def _in_flags(message: object) -> str:
    """Rewrites the Python arguments that a message names as flags, outside the names and values that it quotes."""

    def rewrite(found: re.Match[str]) -> str:
        name, value = found["name"], found["value"]
        if name in _RENAMED:
            return _RENAMED[name]
        if name not in FLAGS or (value is None and "_" not in name):
            return found[0]
        if value in ("True", "False"):
            return _flag(name if value == "True" else f"no_{name}")
        return f"{_flag(name)} {value or ''}".rstrip()

    return re.sub(
        r"""'[^']*'|(?<![\w/\\.-])(?P<name>[a-z_]+)\b(?![./\\])(?:=(?P<value>"[^"]*"|[\w.+-]*))?""",
        rewrite,
        " ".join(str(message).splitlines()),
    )


def main(arguments: Sequence[str] | None = None) -> int:
    options = vars(_parser().parse_args(arguments))
    seen: list[type[Warning]] = []

    def show(message: object, category: type[Warning], *_: Any) -> None:
        seen.append(category)
        print(f"graphlode: warning: {_in_flags(message)}", file=sys.stderr)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", GraphlodeWarning)
            warnings.showwarning = show  # type: ignore[assignment]
            if options["command"] == "inspect":
                return _inspect(options)
            _run(options, lambda: IncompleteWarning not in seen)
    except GraphlodeError as error:
        print(f"graphlode: error: {_in_flags(error)}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("graphlode: interrupted", file=sys.stderr)
        return INTERRUPTED
    except OSError as error:
        # Otherwise Python fails again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            print(f"graphlode: error: {error}", file=sys.stderr)
            return BAD_INPUT
    return INCOMPLETE if IncompleteWarning in seen else 0


def _inspect(options: dict[str, Any]) -> int:
    function, files = getattr(graphlode, options.pop("command")), options.pop("file")
    inspection = function(files if len(files) > 1 else files[0], **options)
    getattr(sys.stdout, "reconfigure", dict)(errors="replace")
    print(inspection, flush=True)
    return 0 if inspection.problem is None else BAD_INPUT


def _run(options: dict[str, Any], is_complete: Callable[[], bool]) -> None:
    from graphlode._cli_output import Output

    command, files = COMMANDS[options.pop("command")], options.pop("file")
    address = options.pop("scheduler", None)
    output = Output(command, **{name: options.pop(name) for name in command.output.split() if name in options})
    # A long run should not end in a complaint that could have come at once.
    output.check(files)
    began, given = time.perf_counter(), files if len(files) > 1 else files[0]
    if options.pop("profiles", False):
        reading = {
            name: options.pop(name)
            for name in command.groups["input"].split()
            if name in options and name not in ("layer", "weight")
        }
        given = graphlode.Layers.from_profiles(given, **reading)
    with ExitStack() as stack:
        workers = {} if address is None else {"executor": stack.enter_context(_client(address))}
        result = getattr(graphlode, command.function)(given, **options, **workers)
    question = {name: options[name] for name in command.question.split() if name in options}
    output.deliver(result, files, question, is_complete(), time.perf_counter() - began)


def _client(address: str) -> Any:
    distributed = import_extra("distributed", "dask", "--scheduler")
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address!r}: {error}") from None
