"""Writes the example table of compounds, which is synthetic. Its activities say nothing about real molecules.

Each compound is a ring with two groups. A nitro group on an aromatic ring, an epoxide or a nitrosamine makes it active,
and one label in ten is wrong.
"""

import csv
import random
import sys
from pathlib import Path

AROMATIC = ["c1cc({})ccc1{}", "c1c({})cccc1{}", "c1nc({})ccc1{}", "c1cc({})sc1{}", "c1ccc2cc({})ccc2c1{}"]
SATURATED = ["C1CC({})CCC1{}", "C1CC({})NCC1{}", "C1CC({})OC1{}"]
NITRO, ALERTS = "[N+](=O)[O-]", ["C3OC3", "N(C)N=O"]
GROUPS = [NITRO, NITRO, NITRO, *ALERTS, "Cl", "F", "O", "N", "C", "C(=O)O", "C(=O)N", "C#N", "OC", "S(=O)(=O)N", "SC"]

rng = random.Random(0)
compounds: dict[str, bool] = {}
while len(compounds) < 600:
    core = rng.choice(AROMATIC + SATURATED)
    groups = ["C" * rng.choice([0, 0, 0, 1, 2]) + rng.choice(GROUPS) for _ in range(2)]
    is_active = (core in AROMATIC and NITRO in groups) or any(group.endswith(tuple(ALERTS)) for group in groups)
    compounds[core.format(*groups)] = is_active != (rng.random() < 0.1)

folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "data"
with (folder / "compounds.csv").open("w", newline="") as file:
    rows = ([f"GL{number:03}", smiles, int(active)] for number, (smiles, active) in enumerate(compounds.items(), 1))
    csv.writer(file, lineterminator="\n").writerows([["name", "smiles", "active"], *rows])
print(f"{len(compounds)} compounds, {sum(compounds.values())} active")
