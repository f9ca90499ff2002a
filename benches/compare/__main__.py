"""Runs the suites, and prints a Markdown table for each."""

import argparse
import sys
import tempfile
import warnings
from pathlib import Path

import graphlode as gl
from compare import baselines, peers, scaling, uncertain
from compare.cases import Data

SUITES = {
    "frequent": peers.frequent,
    "hubs": peers.hubs,
    "itemsets": peers.itemsets,
    "reliability": peers.reliability,
    "clusters": peers.clusters,
    "reliable": baselines.reliable,
    "coherent": baselines.coherent,
    "uncertain": uncertain.cases,
    "worlds": uncertain.worlds,
    "threads": scaling.threads,
    "size": scaling.size,
    "loading": scaling.loading,
    "workers": scaling.workers,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="benches/run", description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, help="data, with cases.json in or beside it (default: generated data)"
    )
    parser.add_argument(
        "--only", nargs="+", choices=SUITES, default=list(SUITES), metavar="SUITE", help=", ".join(SUITES)
    )
    options = parser.parse_args()
    warnings.simplefilter("ignore", gl.InputWarning)
    with tempfile.TemporaryDirectory() as scratch:
        data = Data(options.folder, Path(scratch))
        failed = [name for name in options.only if print(f"\n## {name}", flush=True) or not SUITES[name](data)]
    print(f"\nanswers differ in: {', '.join(failed)}" if failed else "\nall answers that were compared agree")
    return len(failed)


if __name__ == "__main__":
    sys.exit(main())
