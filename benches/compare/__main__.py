"""Runs the suites, and prints a Markdown table for each."""

import argparse
import pkgutil
import sys
import tempfile
import warnings
from importlib import import_module
from pathlib import Path

import graphlode as gl
from compare import against, measuring
from compare.cases import Data

#: A module lists its suites in ``SUITES``. Each takes the `Data`, and returns whether the answers agree.
SUITES = {
    name: suite
    for module in pkgutil.iter_modules([str(Path(__file__).parent)])
    if module.name != "__main__"
    for name, suite in getattr(import_module(f"compare.{module.name}"), "SUITES", {}).items()
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="benches/run", description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, help="data, with cases.json in or beside it (default: generated data)"
    )
    parser.add_argument("--only", nargs="+", choices=SUITES, metavar="SUITE", help=", ".join(SUITES))
    parser.add_argument("--gaston", type=Path, metavar="BINARY", help="also measure Gaston 1.1")
    parser.add_argument("--clusterone", type=Path, metavar="JAR", help="also measure ClusterONE")
    parser.add_argument("--against", metavar="COMMIT", help="build that commit, and run the suite of this name")
    parser.add_argument(
        "--rounds", type=int, default=measuring.ROUNDS, help="turns for calls that are compared closely"
    )
    options = parser.parse_args()
    measuring.ROUNDS = options.rounds
    programs = {"gaston": options.gaston, "clusterone": options.clusterone}
    if options.against is not None:
        programs["against"] = against.build(options.against)
    suites = options.only or (["against"] if options.against else [name for name in SUITES if name != "against"])
    warnings.simplefilter("ignore", gl.InputWarning)
    warnings.simplefilter("ignore", gl.IncompleteWarning)
    with tempfile.TemporaryDirectory() as scratch:
        data = Data(options.folder, Path(scratch), programs)
        failed = [name for name in suites if print(f"\n## {name}", flush=True) or not SUITES[name](data)]
    print(f"\nanswers differ in: {', '.join(failed)}" if failed else "\nall answers that were compared agree")
    return len(failed)


if __name__ == "__main__":
    sys.exit(main())
