import inspect
import os
import pty
import subprocess
import sys

import pytest

import graphlode as gl
from graphlode._cli import main
from graphlode._cli_flags import COMMANDS

GRAPH = "a b 0.9\nb c 0.9\na c 0.9\n"
LAYERS = "x a b 1\nx b c 1\ny a b 1\ny b c 5\n"
DATABASE = "t # 0\nv 0 C\nv 1 O\ne 0 1 x\n"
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
    assert {name.replace("executor", "scheduler") for name in arguments} == set(
        f"{command.question} {command.running}".split()
    )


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
    assert "a, b, c   3     0.972" in os.read(ours, 4096).decode()


def test_help_does_not_import_polars():
    script = "import sys, graphlode._cli as cli; cli._parser().format_help(); sys.exit('polars' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
