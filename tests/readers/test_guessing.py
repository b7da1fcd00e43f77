"""Tables that pass for something else: each is read rightly, or asked about."""

import numpy as np
import pytest

from numerics.errors import InputError
from verify import fit
from verify.cli import status_of
from verify.readers.samples import read_samples

TRIALS = "trial,size\n1,1\n2,3\n3,1\n4,8\n"
TIMES = np.random.default_rng(0).exponential(0.1, 200).cumsum()
DISTINCT = [*range(1, 18), 20, 31, 90]


def lines(numbers):
    return "".join(f"{number}\n" for number in numbers)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("condition,size\nwt|day7,1\nwt|day7,3\nwt|day7,1\nwt|day7,8\n", "'size'"),
        ("name,size\ntrial 1,1\ntrial 2,3\ntrial 3,1\ntrial 4,8\n", "'size'"),
        ("stimulus,size\nmax,1\nmean field,3\nmin,1\nmean field,8\n", "'size'"),
        (TRIALS + "Total,13\n", "Line 6 was skipped as a summary"),
        (TRIALS + ',\n"Mean:",3.25\nSD,3.3\n,\n', "Line 8 was skipped as a summary"),
        ("dish,size\na,1\nb,3\nc,1\nd,8\nSum,13\nmax,8\n", "summary"),
        ("1\n3\n1\n8\nTotal: 13\n", "summary"),
        ("size,other\n1,4\n3,2\n1,1\n8,7\n" + ",3\n" * 9, "padding: 9"),
        ("other;size\n4;1\n2;3\n1;1\n7;8\n" + "3;\n" * 9, "padding: 9"),
        ("size other\n1 4\n3 2\n1 1\n8 7\nNaN 3\n", "padding: 1"),
        ("size,duration\n-,-\n1,1\n3,1\n1,1\n8,2\n", "units"),
        ("size,other\n1,4\n3\n1\n8\n", "'size'"),
        ("| size | other |\n|---:|:--|\n| 1 | 4 |\n| 3 | 2 |\n| 1 | 1 |\n| 8 | 7 |\n", "'size'"),
        ("   size  duration\n0  1  1\n1  3  2\n2  1  1\n3  8  4\n", "'size'"),
        ("0,1\na,1\nb,3\nc,1\nd,8\n", "header"),
    ],
)
def test_what_is_no_value_is_left_out(read, text, note):
    samples = read(text)
    assert samples.values.tolist() == [1, 3, 1, 8]
    assert note in " ".join(samples.notes)


def test_padding_without_a_header_and_in_arrays(read):
    assert read("4,1\n2,3\n" + "1,\n" * 5, column=2).values.tolist() == [1, 3]
    table = np.array([[1, 4], [3, 2], [np.nan, 7]])
    assert read_samples(table, column=1).values.tolist() == [1, 3]


@pytest.mark.parametrize(
    ("text", "asked", "question", "answer", "values"),
    [
        ("0,1\n1,4\n2,3\n", {"column": 2}, "--header if", {"header": True}, [4, 3]),
        ("0,1\n1,4\n2,3\n", {"column": 2}, "--no-header", {"header": False}, [1, 4, 3]),
        ("0\n4\n3\n", {}, "pandas", {"header": True}, [4, 3]),
        ("7,x;2\n5,y;3\n", {"column": 1}, "--delimiter comma", {"delimiter": "comma"}, [7, 5]),
        ("# counts\n0\n60\n20\n", {}, "without values", {"histogram": False}, [0, 60, 20]),
        (",size\n1,60\n2,20\n5,4\n4,3\n", {}, "value_counts", {"histogram": True}, [1, 2, 5, 4]),
        (",count\n1,60\n3,20\n", {}, "value_counts", {"histogram": True}, [1, 3]),
        ("dish,count\n1,4\n2,9\n3,1\n4,2\n", {}, "number the rows", {"column": 2}, [4, 9, 1, 2]),
    ],
)
def test_a_question_names_what_settles_it(read, text, asked, question, answer, values):
    with pytest.raises(InputError, match=question):
        read(text, **asked)
    assert read(text, **asked | answer).values.tolist() == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("trial,size\n1,1\nSubtotal,1\n2,3\n", "line 3.*sum up"),
        ("stimulus,size\nlow,1\nmid,3\nmax,8\n", "line 4.*sum up"),
        (lines([1, 3, 1, 8, 2, 15, 1, 31]), "line 8.*sum of all"),
        (lines([1, 3, 1, 8, 2, 15, 1, 4.43]), "line 8.*mean of all"),
        ("size,duration\n" + lines(f"{size},2" for size in DISTINCT), "as in a histogram"),
        ("size,seen\n" + lines(f"{size},2" for size in DISTINCT[::-1]), "as in a histogram"),
        (lines([90, 31, 17, 9, 4, 6, 2, 3] + [1] * 12), "counts without values"),
        ('{"sizes": [1, 3, 1, 8]}', "JSON"),
        (TRIALS + ",13\n", "line 6.*sum of all"),
        ("size,trial\n3,1\n4,2\n7,Total\n", "line 4.*sum of all"),
        (lines([0, 60, 20, 9, 3, 1, 0, 1]), "counts without values"),
        ("3 in the first dish\n4\n5\n", "line 1"),
        ("size,probability\n1,0.5\n2,0.5\n", "counts are needed"),
        ("1\nInf\n3\n", "line 2.*column named censored.*--cap SIZE"),
        ("size,censored\n1,0\n,1\n", "line 3"),
    ],
)
def test_doubtful_rows_stop_the_reading(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_counts_before_their_values_are_asked_about(read):
    counts = [90 // size**2 + 1 for size in DISTINCT]
    text = lines(f"{count:7} {size}" for size, count in zip(DISTINCT, counts, strict=True))
    with pytest.raises(InputError, match="--histogram --column 2"):
        read(text, histogram=True)
    samples = read(text, histogram=True, column=2)
    assert (samples.values.tolist(), samples.counts.tolist()) == (DISTINCT, counts)


def test_shares_beside_the_counts_are_left_out(read):
    samples = read("Value,Count,Percent\n1,6,75\n3,2,25\n")
    assert (samples.values.tolist(), samples.counts.tolist()) == ([1, 3], [6, 2])


def test_frequencies_of_any_quantity_are_a_histogram(read):
    samples = read("degree\tfrequency\n1\t600\n2\t150\n3\t70\n4\t40\n")
    assert (samples.values.tolist(), samples.counts.sum()) == ([1, 2, 3, 4], 860)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (lines(TIMES), {}),
        (lines((TIMES * 30_000).astype(int)), {"whole": False}),
        (lines([*TIMES[::2], *TIMES[1::2]]), {}),
        (lines(f"{k % 7} {time}" for k, time in enumerate(TIMES)), {"column": 2}),
        ("spike_times\n0.5\n0.1\n", {}),
        ("neuron,time (ms)\n3,0.5\n1,0.7\n", {}),
    ],
)
def test_spike_times_are_no_sizes(read, text, options):
    with pytest.raises(InputError, match=r"spike times.*sizes are needed"):
        read(text, **options)


def test_sorted_sizes_are_no_spike_times(read):
    sizes = np.sort(np.random.default_rng(0).pareto(1.5, 200) + 1)
    assert len(read(lines(sizes), whole=False).values) == 200
    assert fit(TIMES, xmin=1, histogram=False).n == 200
    assert read("spike_time,size\n0.5,3\n0.7,1\n").values.tolist() == [3, 1]


@pytest.mark.parametrize(
    ("command", "after"),
    [(["fit"], []), (["samples", "ehe-homogeneous", "size"], ["N=9", "alpha=0.5"])],
)
def test_the_options_reach_both_commands(tmp_path, capsys, command, after):
    (path := tmp_path / "sizes").write_text("0;1\n" + "7,x;1\n5,y;2\n" * 5)
    words = [*command, str(path), *after, "--column", "2", "--delimiter", "semicolon"]
    assert status_of([*words, "--sheet", "1"]) == 2
    assert "xlsx" in capsys.readouterr().err
    assert status_of([*words, "--header"]) != 2
    assert "Line 1 is the header" in "".join(capsys.readouterr())


def lines(values):
    return "".join(f"{value}\n" for value in values)


HEAVY = np.random.default_rng(0).zipf(1.5, 600).tolist()


@pytest.mark.parametrize(
    ("above", "gap", "below"),
    [
        ([1, 5, 2, 19], "\n", [1, 3, 2, 7]),
        (HEAVY, "\n\n", [size - size // 9 for size in HEAVY]),
        (HEAVY[:400], "# with the drug\n", [min(size, 2) for size in HEAVY[400:]]),
    ],
)
def test_two_samples_with_a_gap_between_them_are_not_joined(read, above, gap, below):
    line = 2 + len(above) + gap.count("\n")
    with pytest.raises(InputError, match=f"line {line}: .*another sample"):
        read(text := "size\n" + lines(above) + gap + lines(below))
    assert read(text, histogram=False).values.tolist() == above + below


@pytest.mark.parametrize("length", [300, 60, 4])
@pytest.mark.parametrize("gap", ["\n", "# next run\n"])
def test_runs_of_equal_length_are_joined(read, gap, length):
    runs = (lines(HEAVY[at : at + length]) for at in range(0, len(HEAVY), length))
    assert read(gap.join(runs)).values.tolist() == HEAVY


def test_long_runs_may_differ_a_little(read):
    one, other = [1, 2, 7] * 10_000, [1, 2, 7] * 10_000 + [1] * 1500
    assert read(lines(one) + "\n" + lines(other)).values.tolist() == one + other


@pytest.mark.parametrize("values", [HEAVY, sorted(HEAVY)])
def test_a_stray_blank_line_gets_a_note(read, values):
    found = read(lines(values[:250]) + "\n" + lines(values[250:]))
    assert found.values.tolist() == values and "gap at line 252" in found.notes[-1]
    assert read(lines(values).replace("\n", "\n\n")).notes == ()


def test_a_sorted_sample_below_the_row_numbers_of_r_is_no_histogram(read):
    ranked = sorted(HEAVY, reverse=True)
    text = '"","x"\n' + lines(f'"{row}",{size}' for row, size in enumerate(ranked, 1))
    assert read(text).values.tolist() == ranked


def test_t_is_the_duration_beside_s_only(read):
    assert read("S,T\n5,2\n1,1\n", prefer="duration").values.tolist() == [2, 1]
    with pytest.raises(InputError, match="--column"):
        read("size,T\n5,2\n1,1\n", prefer="duration")
