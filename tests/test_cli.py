import inspect
import os
import pty
import re
import subprocess
import sys

import networkx as nx
import pytest

import graphlode as gl
from graphlode._cli import main
from graphlode._cli_flags import COMMANDS
from graphlode._input.options import FileOptions
from graphlode._results import display

GRAPH = "a b 0.9\nb c 0.9\na c 0.9\n"
LAYERS = "x a b 1\nx b c 1\ny a b 1\ny b c 5\n"
DATABASE = "t # 0\nv 0 C\nv 1 O\ne 0 1 x\n"
MOLECULES = "smiles,active\nCCN,1\nCCN,1\nCCO,0\nCCS,0\n"
COMMAND = [sys.executable, "-m", "graphlode"]


@pytest.mark.parametrize(
    ("content", "arguments", "first_row"),
    [
        (GRAPH, "reliable --min-reliability 0.95 --max-size 5", '["a","b","c"]\t3\t0.972'),
        (GRAPH, "clusters --min-reliability 0.95", '["a","b","c"]\t3\t0.972'),
        (GRAPH, "reliability --terminals a b --probability 0.5", "0.625\t0.625\t0.625\ttrue\t0.375"),
        (LAYERS, "cohesive --min-support 2", '["a","b","c"]\t3\t2'),
        (LAYERS, "coherent --min-support 100% --max-spread 1", '[{"source":"a","target":"b"}]\t1\t2\t["x","y"]'),
        ("from,to,x,y\na,b,1,0\n", "coherent --min-support 1 --profiles", '[{"source":"a","target":"b"}]\t1\t1\t["x"]'),
        (DATABASE, "frequent --min-support 1 --directed", '["C","O"]\t[{"source":0,"target":1,"label":"x"}]\t1\t1'),
        (
            DATABASE.replace("x", "x 0.5"),
            "expected --min-support 0.5",
            '["C","O"]\t[{"source":0,"target":1,"label":"x"}]\t1\t0.5',
        ),
        (DATABASE.replace("x", "x 0.5"), "probable --min-support 1 --min-probability 0.5", '["C","O"]'),
        (DATABASE, "treewidth", "0\t1\t1"),
        ("a b\na b c\n", "itemsets --min-support 2 --kind maximal --max-memory 1G", '["a","b"]\t2\t2'),
    ],
)
def test_each_command(file, capsys, content, arguments, first_row):
    command, *flags = arguments.split()
    assert main([command, str(file(content)), *flags]) == 0
    assert capsys.readouterr().out.splitlines()[1].startswith(first_row)


@pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)
def test_every_argument_has_a_flag(command):
    arguments = list(inspect.signature(getattr(gl, command.function)).parameters)[1:-1]
    flags = {name.replace("executor", "scheduler") for name in arguments}
    assert (
        set(f"{command.question} {command.running}".split()) <= flags <= set(" ".join(command.groups.values()).split())
    )


@pytest.mark.parametrize(
    ("command", "reader"),
    [
        ("reliable", "read_graph"),
        ("cohesive", "read_layers"),
        ("frequent", "read_database"),
        ("itemsets", "read_transactions"),
    ],
)
def test_every_argument_of_a_reader_has_a_flag(command, reader):
    arguments = [*list(inspect.signature(getattr(gl, reader)).parameters)[1:-1], *FileOptions.__annotations__]
    for name in (command, "inspect"):
        assert set(arguments) <= set(COMMANDS[name].groups["input"].split())


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (
            "a b 7\n",
            [],
            "line 1: the probability 7 is not between 0 and 1; if these are scores, "
            "give the largest possible one as --scale",
        ),
        (GRAPH, ["--max-size", "2"], "--max-size 2 is below --min-size 3"),
        (GRAPH, ["-o", "out.xyz"], ".parquet"),
        (GRAPH, ["--compare", "absent.gmt"], "absent.gmt: there is no such file"),
        (GRAPH, ["--kind", "big"], "invalid choice"),
    ],
)
def test_bad_input_is_one_line_and_status_2(file, content, flags, message):
    done = subprocess.run(
        [*COMMAND, "reliable", file(content, "min_size.txt"), "--min-reliability", "0.5", *flags],
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr
    assert "--min-size.txt" not in done.stderr


def test_an_incomplete_run_gives_rows_a_warning_and_status_3(file, capsys):
    assert main(["itemsets", str(file("a b c\n")), "--min-support", "1", "--max-patterns", "2"]) == 3
    out, err = capsys.readouterr()
    assert (len(out.splitlines()), "raise --max-patterns" in err) == (3, True)


def test_output_and_plot(file, tmp_path):
    path = str(file(GRAPH, "net.tsv"))
    assert (
        main(
            [
                "clusters",
                path,
                "--min-reliability",
                "0.9",
                "-o",
                str(tmp_path / "out.parquet"),
                "--plot",
                str(tmp_path / "out.svg"),
            ]
        )
        == 0
    )
    assert len(gl.read_patterns(tmp_path / "out.parquet")) == 1
    assert "<svg" in (tmp_path / "out.svg").read_text()
    assert main(["clusters", path, "--min-reliability", "0.9", "-o", path]) == 2


def test_a_closed_pipe_is_quiet():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*COMMAND, "itemsets", "-", "--min-support", "1"], **pipes) as process:
        process.stdin.write(" ".join("abcdefghijklmnop").encode())
        process.stdin.close()
        assert process.stdout.readline() == b"items\tsize\tsupport\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_terminal_gets_a_table(file):
    ours, theirs = pty.openpty()
    subprocess.run([*COMMAND, "reliable", file(GRAPH), "--min-reliability", "0.9"], stdout=theirs, check=True)
    summary, header, row = os.read(ours, 4096).decode().splitlines()
    assert re.fullmatch(r"1 pattern from reliable_subgraphs \(complete\) in .* s", summary)
    assert (header, row) == ("vertices  size  reliability", "a, b, c   3     0.972")


@pytest.mark.parametrize(
    ("content", "arguments", "shown"),
    [
        ("z\ny z\nx y z\n", "itemsets --min-support 1", "support\nz        1     3\ny, z     2     2\n"),
        ("z\ny z\nx\n", "itemsets --min-support 1 --representatives 1", "chosen from 4 to cover 2 transactions"),
        (MOLECULES, "discriminative --classes active --top-k 1", "\nCCN     2     2        2  "),
        (GRAPH, "reliability", "downtime"),
        (GRAPH, "importance", "a       b       0.9          0.18"),
    ],
)
def test_a_person_gets_the_best_rows_first(file, capsys, monkeypatch, content, arguments, shown):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    command, *flags = arguments.split()
    assert main([command, str(file(content)), *flags]) == 0
    assert shown in capsys.readouterr().out


def test_a_sampled_row_shows_its_interval():
    found = gl.reliable_subgraphs(nx.complete_graph(22), 0.5, min_size=22, epsilon=0.05, probability=0.3)
    assert re.search(r"interval\n.* 0\.\d{1,4} to [01]\.?\d{,4}$", display.best_rows(found, 30))


def test_rename_and_compare(file, capsys):
    tables = ["--rename", str(file("a\tA\nb\tB\n", "names.tsv")), "--compare", str(file("one\t\tA\tB\tc\n", "x.gmt"))]
    assert main(["clusters", str(file(GRAPH)), "--min-reliability", "0.9", *tables]) == 0
    out, err = capsys.readouterr()
    row = dict(zip(*(line.split("\t") for line in out.splitlines()), strict=True))
    assert (row["vertices"], row["match"], row["overlap"]) == ('["A","B","c"]', "one", "1.0")
    assert "precision 1.000" in err


def test_fragments_as_smiles_and_in_a_molecule(file, capsys, tmp_path):
    flags = ["--min-support", "4", "--smiles", "--smarts", "--plot", str(tmp_path / "x.png"), "--within"]
    assert main(["frequent", str(file(MOLECULES)), *flags]) == 0
    assert capsys.readouterr().out.splitlines()[1].endswith("\t4\tCC\t[#6]-[#6]")
    assert (tmp_path / "x.png").exists()


def test_inspect(file, capsys):
    assert main(["inspect", str(file(GRAPH))]) == 0
    assert "an edge list" in capsys.readouterr().out
    assert main(["inspect", str(file("a b 7\n")), "--reader", "graph"]) == 2


def test_help_does_not_import_polars():
    script = "import sys, graphlode._cli as cli; cli._parser().format_help(); sys.exit('polars' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
