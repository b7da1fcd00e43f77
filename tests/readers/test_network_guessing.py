"""Network files that pass for another network: each is read rightly, or asked about."""

import json

import numpy as np
import pytest

from numerics.errors import InputError
from numerics.networks.network import Network
from verify.cli import status_of
from verify.readers.networks import read_network

NOTED = "a,b,3,White 1986; Cook 2019\nb,a,2,White 1986; Chen 2006\n"
PAIR = [("a", "b", 3), ("b", "a", 2)]
LONG = 720575940621039145
RING = "01 12 23 34 45 56 67 70"


def ring(line):
    return "".join(line.format(k, (k + 1) % 8, weight=k % 3 + 1) + "\n" for k in range(8))


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (path := tmp_path / "network").write_text(text)
        return read_network(path, **options)

    return read


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("source,target,weight,refs\n" + NOTED, PAIR),
        (NOTED, PAIR),
        ("a\tb 3\nb\ta 2\n", PAIR),
        ("a b 3 White,1986\nb a 2 Chen,2006\n", PAIR),
        ("V1|L4,V2,3\nV2,V1|L4,2\n", [("V1|L4", "V2", 3), ("V2", "V1|L4", 2)]),
        ("area 1,area 2\narea 2,area 1\n", [("area 1", "area 2"), ("area 2", "area 1")]),
        ("(0, 0),(1, 0),3\n(1, 0),(0, 1),2\n", [("(0, 0)", "(1, 0)", 3), ("(1, 0)", "(0, 1)", 2)]),
        ("(0, 0) (1, 0) {}\n", [("(0, 0)", "(1, 0)")]),
        ("bodyId_post,bodyId_pre,weight\nb,a,3\na,b,2\n", PAIR),
        ("type_pre,type_post,post_root_id,pre_root_id,weight\nx,y,b,a,3\ny,x,a,b,2\n", PAIR),
        ("SkeletonPost,SkeletonPre,weight\nb,a,3\na,b,2\n", PAIR),
        ("target,regulator\nb,a\n", [("a", "b")]),
        ("a,pre-SMA\npre-SMA,post-M1\n", [("a", "pre-SMA"), ("pre-SMA", "post-M1")]),
        ("Links from cortex to thalamus\na b 3\nb a 2\n", PAIR),
        ("0,1,2\na,b,1\nb,a,2\na,b,1\na,b,1\n", PAIR),
        ("0,1\n1,2\n2,0\n2,1\n", [(0, 1), (1, 2), (2, 0), (2, 1)]),
        ("from,to,weight\na,b,3\nb,a,2\nTotal,,5\n", PAIR),
        (",a,b\na,0,3\nb,2,0\nTotal,2,3\n", PAIR),
        ("from,to,weight\n,,[mV]\na,b,3\nb,a,2\n", PAIR),
        (",a,b,All\na,0,3,3\nb,2,0,2\nAll,2,3,5\n", PAIR),
        (f"{LONG},{LONG + 1}\n", [(LONG, LONG + 1)]),
        ("a b {'synapses': 3, 'kind': 'gap'}\nb a {'synapses': np.int64(2)}\n", PAIR),
        ("a b {'delay': 7, 'weight': 3}\nb a {'weight': 2, 'delay': 7}\n", PAIR),
        (",,0\na,b,3\nb,a,2\n", PAIR),
        (",0,1\n0,0,1\n1,1,2\n2,2,0\n", [(0, 1), (1, 2), (2, 0)]),
        ("  source target weight\n0 a b 3\n1 b a 2\n", PAIR),
        ("source target\n1 2 0.5\n2 1 3\n", [(1, 2, 0.5), (2, 1, 3)]),
        ("pre_pt_root_id,post_pt_root_id,syn_count,gaba_avg\na,b,3,0.1\nb,a,2,0.7\n", PAIR),
        (",X5HT,L.V1\n5HT,0,3\nL V1,2,0\n", [("5HT", "L V1", 3), ("L V1", "5HT", 2)]),
        (ring("{} {} {weight}"), [(k, (k + 1) % 8, k % 3 + 1) for k in range(8)]),
    ],
)
def test_the_reading_that_explains_the_file(read, text, edges):
    assert read(text) == Network.from_edges(edges)


@pytest.mark.parametrize(
    ("text", "question", "answer", "edges"),
    [
        ("a b c\nb c\nc a\nd a\n", "adjacency", {"layout": "adjacency"}, "ab ac bc ca da"),
        ("a: b c\nb: c\nc: a\n", "adjacency", {"layout": "adjacency"}, "ab ac bc ca"),
        ("a b\nb c a d\nc a\n", "adjacency", {"layout": "adjacency"}, "ab bc ba bd ca"),
        ("1\tm1\ta\tb\t1\n2\tm2\tb\ta\t1\n", "--source", {"source": 3, "target": 4}, "ab ba"),
        ("id,cell,onto\n7,a,b\n8,b,a\n", "--source", {"source": "Cell", "target": "onto"}, "ab ba"),
        (
            "0,1,2\n0,2,1.0\n1,2,1.0\n2,0,1.0\n2,1,1.0\n",
            "--header-row",
            {"header_row": True},
            "02 12 20 21",
        ),
        ("0,1\n5,6\n6,7\n7,5\n", "--header-row", {"header_row": True}, "56 67 75"),
        (
            "2,4,7,8\n0,1,0,0\n0,0,1,0\n0,0,0,1\n1,0,0,0\n",
            "--header-row",
            {"header_row": True},
            "24 47 78 82",
        ),
        ("pre,post,sign\na,b,e\nb,a,i\n", "--weight none", {"weight": "none"}, "ab ba"),
        ("pre,post,delay_ms\na,b,4\nb,a,9\n", "--weight none", {"weight": "none"}, "ab ba"),
        ("a b {'x': 1, 'y': 4}\nb a {'x': 1, 'y': 5}\n", "'x' or 'y'", {"weight": "X"}, "ab ba"),
        ("8 8\n" + ring("{} {}"), "--header-row", {"header_row": True}, RING),
        ("8 8 8\n" + ring("{} {} 1"), "--header-row", {"header_row": True}, RING),
        (ring("{0},{0},{1}"), "--source 2 --target 3", {"source": 2, "target": 3}, RING),
        ("a,1\nb,2\nc,1\n", "names beside numbers", {"layout": "edges"}, "a1 b2 c1"),
    ],
)
def test_a_question_names_what_settles_it(read, text, question, answer, edges):
    with pytest.raises(InputError, match=question):
        read(text)
    assert read(text, **answer) == Network.from_edges(map(tuple, edges.split()))


@pytest.mark.parametrize("corner", ["post", "to \\ from", "PostCell", "post_pre"])
def test_a_corner_that_puts_targets_in_the_rows_gets_a_warning(read, corner):
    for rows in ("source", "target"):
        notes = read(f"{corner},a,b\na,0,3\nb,2,0\n", rows=rows).notes
        assert any("--rows target" in note for note in notes) == (rows == "source")


@pytest.mark.parametrize("corner", ["pre", "pre/post", "from → to", "source_to_target", "area"])
def test_any_other_corner_gets_none(read, corner):
    network = read(f"{corner},a,b\na,0,3\nb,2,0\n")
    assert network == Network.from_edges(PAIR)
    assert not any("--rows target" in note for note in network.notes)


def test_two_delimiters_that_fit_alike_are_asked_about(read):
    with pytest.raises(InputError, match="--delimiter bar or --delimiter comma"):
        read("a|b,c\nd|e,f\n")
    assert read("a|b,c\nd|e,f\n", delimiter="comma").labels == ("a|b", "c", "d|e", "f")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("pre,post\n7.20576E+17,7.20576E+17\n", "lost digits"),
        ("My recordings\nV1 V2\n0 0.5\n0 0.5\n", "line 1.*a title"),
        ("pre;post\n7,20576E+11;5\n", "lost digits"),
        ("id,x,y\na,0.1,2\nb,0.4,1\nc,0.3,5\nd,1,1\n", "table of nodes"),
        (",a,b\na,0,3\nb,2,0\nc,1,1\nd,0,4\n", "part of a matrix"),
        ("1 a\n2 b\n#\n1 2\n2 1\n", "TGF"),
        ("pre,post\n720575940621039000,720575940621040000\n", "lost digits"),
        ("source,target\na,b\nsource,target\nb,a\n", "line 3: the header comes again"),
        (",a,b,Total\na,0,3,1\nb,2,0,2\nTotal,7,3,5\n", "does not sum"),
    ],
)
def test_damage_is_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_long_ids_are_whole_in_integers_and_damaged_in_floats(tmp_path):
    edges = [(LONG, LONG + 1, 5), (LONG + 1, LONG, 2)]
    np.save(path := tmp_path / "edges.npy", edges)
    assert read_network(path) == Network.from_edges(edges)
    assert read_network(path, source=2, target=1).exact_weights() == {(0, 1): 2, (1, 0): 5}
    np.save(path, np.array(edges, float))
    with pytest.raises(InputError, match="lost digits"):
        read_network(path)


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        ("a b 4\nc b 2\na c 1\nc d 3\n", "spectral radius is 0"),
        ("1,2,5,1\n0,0,3,0\n0,0,0,4\n0,0,0,0\n", "triangular"),
        ("a b\nb c\nc a\n", "no edge has its reverse"),
    ],
)
def test_half_a_network_gets_a_warning(read, text, sign):
    network = read(text)
    assert sign in network.notes[-1] and "--undirected" in network.notes[-1]
    assert Network.of(network.weights).notes == network.notes[-1:]
    assert "Warning" not in " ".join(read(text, undirected=True).notes)


def test_the_command_takes_the_ends_and_shows_the_warning(tmp_path, capsys):
    (path := tmp_path / "edges").write_text("1 a b\n2 b c\n")
    words = ["network", str(path), "--source", "2", "--target", "3", "--describe", "--json"]
    assert status_of(words) == 0
    out, err = capsys.readouterr()
    assert "--undirected" in err and "--undirected" in json.loads(out)["notes"][-1]
    assert json.loads(out)["total_weight"] == 2


@pytest.mark.parametrize(
    "command",
    [
        "formula ehe mean-size 100 network=half.csv alpha=1/2",
        "formula claims.toml",
        "samples ehe size sizes.txt network=half.csv alpha=1/2",
    ],
)
def test_the_warning_reaches_every_judgement(tmp_path, monkeypatch, capsys, command):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "half.csv").write_text("a,b\nb,c\n")
    (tmp_path / "sizes.txt").write_text("1\n2\n1\n3\n" * 10)
    (tmp_path / "claims.toml").write_text(
        '[[claim]]\nid = "mean"\nmodel = "ehe"\nquantity = "mean-size"\nformula = "100"\n'
        'parameters = {network = "half.csv", alpha = "1/2"}\n'
    )
    status_of([*command.split(), "--jobs", "1", "--out", "out"])
    assert "--undirected" in capsys.readouterr().err
    assert "--undirected" in json.loads((tmp_path / "out/report.json").read_text())["notes"][-1]


@pytest.mark.parametrize(
    "pairs",
    [[(k, (k + 1) % 12) for k in range(12)], [(a, b) for b in range(10) for a in range(b)]],
    ids=["ring", "complete"],
)
def test_whole_weights_in_the_range_of_the_nodes_are_read_on_a_plain_graph(read, pairs):
    edges = [(*pair, 7 * row % 10 + 1) for row, pair in enumerate(pairs)]
    assert read("".join(f"{a} {b} {w}\n" for a, b, w in edges)) == Network.from_edges(edges)


def test_the_first_line_of_a_konect_file_says_whether_it_is_directed(read):
    edges, back = [(1, 2, 5), (2, 3, 4)], [(2, 1, 5), (3, 2, 4)]
    lines, both_ways = "% 2 3 3\n1 2 5\n2 3 4\n", Network.from_edges(edges + back)
    assert read("% asym positive\n" + lines) == Network.from_edges(edges)
    assert read("% sym positive\n" + lines) == both_ways
    assert read("# Undirected graph: two.txt\n" + lines) == both_ways
    assert read("% sym\n" + lines, undirected=True) == both_ways
    assert read("% sym positive\n" + lines + "2 1 5\n3 2 4\n") == both_ways
    with pytest.raises(InputError, match="bipartite"):
        read("% bip positive\n" + lines)


@pytest.mark.parametrize("first", [range(16), [1, 2] * 8, [*range(8)] * 2])
@pytest.mark.parametrize("save", [np.save, lambda file, rows: np.savetxt(file, rows, "%d")])
def test_a_third_column_that_looks_like_nodes_is_asked_about(tmp_path, save, first):
    edges = [(k, (k + step) % 8) for step in (1, 3) for k in range(8)]
    save(path := tmp_path / "edges.npy", np.column_stack([first, edges]))
    with pytest.raises(InputError, match=r"--weight 3.*--source 2 --target 3"):
        read_network(path)
    assert read_network(path, source=2, target=3, weight="none") == Network.from_edges(edges)
    if first == range(16):
        assert read_network(path, source=2, target=3) == Network.from_edges(edges)
    save(path, weighted := np.column_stack([edges, np.arange(16) % 9 + 1]))
    assert read_network(path) == Network.from_edges(weighted.tolist())
