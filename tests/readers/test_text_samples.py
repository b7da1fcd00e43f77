import gzip
import io
import pickle
import re

import click
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from numerics.errors import InputError, TooLarge
from verify.cli.reading import sample_options
from verify.readers import content
from verify.readers.content import Content
from verify.readers.samples import read_samples
from verify.readers.table import read_table

TABLE = "size,duration\n3,2\n1,1\n12,5\n"


@pytest.mark.parametrize(
    "data",
    [
        "3\n1\n12",
        "3 1 12\n",
        "3,1,12\n",
        "[3, 1, 12]",
        "Size,3,1,12\n",
        "sizes\n3;1;12\n",
        "3.0\n1.000000e+00\n+1.2D+01\n",
        "3.000\n1.000\n12.000\n",
        "3,0\n1,0\n12,0\n",
        "3,000000e+00\n1,000000e+00\n1,200000e+01\n",
        "3,\n1,\n12,\n",
        "3,\n1\n12\n",
        "# note\n3 # first\n\n% note\n 1\t\n\xa012\n",
        "customers\n3\n1\n12\n",
        "Run 5 of 2024\n\navalanche size\n3\n1\n12\n",
        "2024 cortex recordings\n3\n1\n12\n",
        "Sizes\nx\n3\n1\n12\n",
        "Exported,2024-01-05\nSIZE,Duration\n3,2\n,\n1,1\n12,5,,\n",
        "Culture 7;;\n;;\nLifetime (ms);Avalanche_Size;\n2,5;3,0;\n1;1;\n5;12;\n",
        "sep=;\nsize;duration\n3;2\n1;1\n12;5\n",
        "duration size\n2,5 3,0\n1,5 1,0\n5,5 12,0\n",
        "duration\tsize\n2\t3\n1\t1\n5\t12\n",
        "size,\tduration\n3,\t2\n1,\t1\n12,\t5\n",
        "start time   avalanche size\n0.1   3\n0.2   1\n0.9   12\n",
        "# duration size\n2 3\n1 1\n5 12\n",
        '"size" , "note"\n"3" , "a, ""b""\nc"\n"1",\n12,#2\n',
        "note,size\nrun #1,3\n,1\nx,12\n",
        "size,note\n3,odd\n1,even\n12\n",
        "size,duration\n-,[ms]\n3,2\n1,1\n12,5\n",
        "```csv\nsize\n3\n1\n12\n```\n",
        "size,Count of spikes\n3,4\n1,2\n12,2\n",
        "３．０\n１\n１２\n",
        "size,duration\n3,\n1,\n12,\n",
        ",0\n0,3\n1,1\n2,12\n",
        ",area\n0,3\n1,1\n2,12\n",
        '"","x"\n"1",3\n"2",1\n"3",12\n',
        '"x"\n"1" 3\n"2" 1\n"3" 12\n',
        '"size" "duration"\n"1" 3 2\n"2" 1 1\n"3" 12 5\n',
        TABLE.replace("\n", "\r\n"),
        TABLE.replace("\n", "\r"),
        *(TABLE.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        "Größe;Dauer\n3;2\n1;1\n12;5\n".encode("cp1252"),
        gzip.compress(TABLE.encode("utf-16"), mtime=0),
    ],
)
def test_everyday_forms_give_the_same_values(read, data):
    samples = read(data)
    assert samples.values.tolist() == [3, 1, 12]
    assert samples.values.dtype == "int64"
    assert samples.counts is None


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "holds no values"),
        ("size\n", "line 1"),
        ("3\n\n# note\n-1\n", "line 4: '-1' is negative"),
        ("3\n2.5\n", "line 2: '2.5' is not a whole number"),
        ("3\n1e30\n", "line 2: '1e+30' is past the limit"),
        ("3\nabc\n4\n", "line 2: 'abc' is not a number"),
        ("3\n1_0\n4\n", "line 2"),
        ("3\n#N/A\n4\n", "line 2"),
        ("3\ninf\n4\n", "line 2"),
        *((f"{bad}\n3\n4\n", "line 1") for bad in ("1O", "l2", "NaN", "N/A", "-", "?", "<5", "-2")),
        ("about 3\n3\n4\n", "line 1"),
        ("12 spikes\n3\n4\n", "line 1"),
        ("size\noops\n3\n4\n", "line 2"),
        ("area\noops\n3\n4\n", "line 2"),
        ("size,duration\noops,1\n3,2\n4,2\n", "line 2"),
        ("size,duration\noops,oops\n3,2\n4,2\n", "line 2"),
        ("size,duration\n3,2\n,1\n4,2\n", "line 3: the value is missing"),
        ("size,duration\n3,2\n1,234,1\n4,2\n", "line 3"),
        ("size duration\n3 2\n1\n4 2\n", "line 3"),
        ('size,note\n3,"a\nb"\nx,c\n4,d\n', "line 4"),
        ('size,note\n3,a\n2,"b\n4,d\n', "line 3: a quotation mark"),
        ("3\n1,234\n4\n", "line 2: '1,234' is ambiguous"),
        ("3\n1.000\n4\n", "line 2: '1.000' is ambiguous"),
        ("1,234", "ambiguous"),
        ("size;d\n1,234;1\n2,500;1\n", "line 2: '1,234' is ambiguous"),
        ("3 x 4 5", "line 1, value 2"),
        ("oops\n1 2 3\n4 5 6\n", "--column"),
        ("1,50\n2,20\n", "--histogram"),
        ("Avalanche sizes\n1 50\n2 20\n", "--histogram"),
        ("NaN\n3 4 5\n", "--column"),
        ("Sizes\n1 50\n2 20\n", "--histogram"),
        ("a,b\n1,50\n2,20\n", "--column"),
        ("time,count\n1,50\n2,20\n", "--column"),
        ("size,Size\n1,50\n2,20\n", "more than one"),
        ("size,probability\n1,0.5\n2,0.5\n", "probabilities"),
        ("size,seen\n" + "".join(f"{n},4\n" for n in range(9)), "--histogram"),
        ("size,count\n1,5\n1,2\n", "line 3: a value comes again"),
        ("size,count\n1,5\n2,0.5\n", "line 3: the count"),
        ('# {"format": 2}\nsize\n1\n', "Upgrade"),
        (pickle.dumps([1, 2]), "pickle"),
        (pickle.dumps([1, 2], 0), "pickle"),
        (b"\xd0\xcf\x11\xe0", "spreadsheet"),
        (b"PK\x03\x04 xl/workbook.xml", "damaged zip"),
        (gzip.compress(b"1\n2\n", mtime=0)[:-6], "damaged gzip"),
        (bytes(range(256)), "is not text"),
    ],
)
def test_faults_name_their_place_and_cause(read, data, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(data)


@pytest.mark.parametrize(
    ("data", "options", "values"),
    [
        (TABLE, {"prefer": "duration"}, [2, 1, 5]),
        (TABLE, {"column": "DURATION"}, [2, 1, 5]),
        (TABLE, {"column": "2"}, [2, 1, 5]),
        ("size,4ms\n3,2\n1,1\n", {"column": "4ms"}, [2, 1]),
        ("size,count\n1,5\n2,7\n", {"histogram": False}, [1, 2]),
        ("3\n1,234\n", {"decimal": "point"}, [3, 1234]),
        ("3\n1,234\n", {"decimal": "comma", "whole": False}, [3, 1.234]),
        ("size;d\n1,234;1\n2,5;1\n", {"whole": False}, [1.234, 2.5]),
        ("size;d\n1.234;1\n1.234.567;1\n", {}, [1234, 1234567]),
        ("size\n1,5\n2,25\n", {"whole": False}, [1.5, 2.25]),
        ("1.234\n3\n2.5\n", {"whole": False}, [1.234, 3, 2.5]),
    ],
)
def test_options_and_other_cells_settle_a_reading(read, data, options, values):
    assert read(data, **options).values.tolist() == values


@pytest.mark.parametrize(
    ("header", "options"),
    [("size,count", {}), ("Value,Freq", {}), ("size,n", {}), ("", {"histogram": True})],
)
def test_histogram(read, header, options):
    samples = read(f"{header}\n1,50\n4,0\n2,20\n", **options)
    assert (samples.values.tolist(), samples.counts.tolist()) == ([1, 4, 2], [50, 0, 20])


def test_notes_tell_what_was_skipped_and_chosen(read):
    notes = " ".join(read("My run\n# note\n" + TABLE).notes)
    assert all(part in notes for part in ("'My run'", "Comment lines skipped: 1", "'size'"))
    assert "missing value" in read('size\n3\n""\n4\n').notes[0]


def test_lines_and_decimal_marks_carry_across_blocks(read):
    long = "size;d\n" + "1,234;1\n\n" * 20_000
    assert read(long + "2,5;1\n", whole=False).values[0] == 1.234
    with pytest.raises(InputError, match="line 40003"):
        read(long + "2,5;1\n-1;1\n", whole=False)


def test_unpacked_size_is_limited(read, monkeypatch):
    monkeypatch.setattr(content, "MAX_BYTES", 1000)
    with pytest.raises(TooLarge):
        read(gzip.compress(b"1\n" * 1000))


def test_missing_file(tmp_path):
    with pytest.raises(InputError, match="cannot read"):
        read_samples(tmp_path / "absent.csv")


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(TABLE))
    assert read_samples("-").values.tolist() == [3, 1, 12]


def test_command_line_options_reach_the_reader():
    @click.command()
    @sample_options
    def command(**options):
        click.echo(read_samples("-", **options).counts)

    assert CliRunner().invoke(command, ["--histogram"], input="1,5\n2,7\n").output == "[5 7]\n"
    assert CliRunner().invoke(command, [], input="size,count\n1,5\n").output == "[5]\n"


def test_table_keeps_labels_and_weights_as_text():
    table = read_table("edges", "# note\na#1 , b ,0.10\n\n#2,c,1/3\n", comment="# ")
    assert table.head == [(2, ["a#1", "b", "0.10"]), (4, ["#2", "c", "1/3"])]


@pytest.mark.parametrize("digits", [1, 6, 18, 40])
def test_cells_of_any_length_keep_their_values(read, digits):
    cells = [f"{n % 700 / 7:.{digits}f}" for n in range(2000)]
    assert read("\n".join(["size", *cells]), whole=False).values.tolist() == list(map(float, cells))


def from_text(text):
    return read_samples(Content("f", text.encode(), "text"))


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    st.lists(st.integers(0, 10**6), min_size=1, max_size=7),
    st.sampled_from([",", ";", "\t", " ", ", ", "|"]),
    st.sampled_from(["{}", '"{}"', "{}.0", "{:e}"]),
    st.sampled_from(["\n", "\r\n", "\n\n", "\n# note\n"]),
    st.sampled_from(["", "A title\n", "Run 3, day 2; left\n\n"]),
)
def test_any_dialect_reads_back(values, delimiter, number, end, title):
    rows = [f"duration{delimiter}size", *(f"1{delimiter}{number.format(v)}" for v in values)]
    assert from_text(title + end.join(rows)).values.tolist() == values


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.sampled_from([*'10,;. \t\n\n"#-e\xa0\x1c', "size", "count"])).map("".join))
def test_any_text_gives_values_or_a_message(text):
    try:
        assert from_text(text).values.min() >= 0
    except InputError as error:
        assert str(error).startswith("f")
