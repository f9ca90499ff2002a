"""Damaged files. Whatever they hold, a reader returns or raises InputError, and what it returns can be mined."""

import gzip
import io
import os
import random
import warnings

import pytest

import graphlode as gl
from format_samples import BASKETS, DATABASES, NETWORKS, OTHERS
from graphlode._containers.formats import FORMATS

ROUNDS = int(os.environ.get("GRAPHLODE_FUZZ_ROUNDS", "400"))

SEEDS = {
    "graph": [
        "a b 0.5\nb c 1\nc a 0.25\n",
        'Title\n\nfrom;to;score\n"a;b";c;0,5\nc;d;50%\n',
        "3 2\n0,1,0.5\n1,2,1e-3\n",
        *NETWORKS.values(),
        *OTHERS["graph"],
    ],
    "layers": ["x a b 1\nx b c -2\ny a b 3\n", "layer,source,target,weight\n1,a,b,1.5\n2,a,b,2\n", *OTHERS["layers"]],
    "database": [
        "t # 0\nv 0 a\nv 1 b 0.5\ne 0 1 x 0.5\nt # 1\nv 5 a\nv 6 a\ne 5 6 y\nt # -1\n",
        "graph,source,target,label\n1,a,b,x\n1,b,c,y\n",
        "smiles name\nCCO a\nC#N b\n",
        *DATABASES.values(),
    ],
    "transactions": [
        "1 2 3\n2 3\n",
        'a,"b c"\nd,a\n',
        "transaction,item\n1,a\n1,b\n",
        *BASKETS.values(),
        *OTHERS["transactions"],
    ],
}
MINERS = {
    "graph": lambda graph: gl.reliable_subgraphs(graph, 0.1, min_size=1),
    "layers": lambda layers: gl.coherent_subgraphs(layers, 1, max_spread=1),
    "database": lambda database: gl.expected_subgraphs(database, 0.1, min_edges=0),
    "transactions": lambda transactions: gl.frequent_itemsets(transactions, 1, kind="closed"),
}
SPLINTERS = [
    *(bytes([byte]) for byte in b'\0\n\r\t ",;|#%-.019etv\xff\xe9'),
    b"nan",
    b"1e999",
    b"9" * 25,
    b"\xef\xbb\xbf",
    b"\xff\xfe",
    b"PAR1",
    b"PK\x03\x04",
    "²٣\u2028".encode(),
    b"source",
    b"column_1",
]


def damaged(data, rng):
    for _ in range(rng.randint(1, 4)):
        at, other = rng.randint(0, len(data)), rng.randint(0, len(data))
        insert = rng.choice(
            [b"", rng.choice(SPLINTERS), rng.choice(SPLINTERS), data[other : other + 12], rng.randbytes(1)]
        )
        data = data[:at] + insert + data[at + rng.choice([0, 0, 1, 3, 30]) :]
    return data


@pytest.mark.parametrize("reader", SEEDS)
def test_only_input_errors_escape(reader):
    loaded, read = 0, getattr(gl, f"read_{reader}")
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        data = rng.choice(SEEDS[reader]).encode()
        data = damaged(gzip.compress(data, mtime=0) if rng.random() < 0.05 else data, rng)
        # Some files are said to be in a format that they are not in.
        options = {"format": rng.choice(list(FORMATS))} if rng.random() < 0.2 else {}
        options |= rng.choice([{}, {"probability": 0.5}]) if reader == "graph" else {}
        options |= {"channels": ["fusion"]} if data.startswith(b"protein1") and reader == "graph" else {}
        try:
            with warnings.catch_warnings(action="ignore", category=gl.InputWarning):
                if seed % 10 == 0:
                    repr(gl.inspect(io.BytesIO(data)))
                MINERS[reader](read(io.BytesIO(data), **options))
            loaded += 1
        except gl.InputError:
            pass
        except BaseException as error:
            error.add_note(f"the file was {data!r}, and the options {options}")
            raise
    assert 0.05 * ROUNDS < loaded < ROUNDS
