"""This checkout beside another commit, on the same cases."""

import subprocess
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import graphlode as gl
from compare import measuring
from compare.cases import Case, Data
from compare.measuring import header, row, summarise

ROOT = Path(__file__).parents[2]
GROUPS = ("frequent", "reliable", "cohesive", "coherent", "uncertain", "itemsets")


def build(commit: str) -> Path:
    """The folder with that commit's package. It is built once."""
    found = subprocess.run(
        ["git", "-C", ROOT, "rev-parse", "--verify", f"{commit}^{{commit}}"], capture_output=True, text=True
    )
    if found.returncode:
        raise SystemExit(f"this repository has no commit {commit!r}")
    folder = ROOT / "target" / "bench-against" / found.stdout.strip()
    if not (folder / "graphlode").exists():
        source = f"git+{ROOT.as_uri()}@{folder.name}"
        subprocess.run(
            [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", folder, source], check=True
        )
    return folder


def _run(function: str, path: Path, arguments: dict[str, Any]) -> Any:
    """By name, since a function may lie in another module there."""
    return getattr(gl, function)(path, threads=1, **arguments)


def _measured(case: Case, package: Path | None) -> measuring.Measured:
    # A spawned process takes over the search path.
    path, sys.path = sys.path, sys.path if package is None else [str(package), *sys.path]
    try:
        return measuring.function(partial(_run, case.call, case.path, case.args))
    finally:
        sys.path = path


def against(data: Data) -> bool:
    if (package := data.programs.get("against")) is None:
        raise SystemExit("name the other commit with --against")
    cases = [case for group in GROUPS for case in data.cases(group)]
    cases += [replace(case, args=case.args | {"kind": "closed"}) for case in data.cases("frequent")]
    header("function", "case", "rows", f"{package.name[:7]} s", "now s", "ratio", "then MB", "now MB", "as many rows")
    ratios, agree = [], True
    for case in cases:
        measures = [partial(_measured, case, folder) for folder in (package, None)]
        then, now = measuring.best_rounds(measures, measuring.SHORT_SECONDS)
        ratios.append(then.seconds / now.seconds)
        agree &= (same := then.answer == now.answer)
        row(case.call, case, now.answer, then.seconds, now.seconds, ratios[-1], then.megabytes, now.megabytes, same)
    summarise(ratios)
    return agree


SUITES = {"against": against}
