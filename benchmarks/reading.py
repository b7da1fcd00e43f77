"""CPU seconds to read COUNT values, and a tenth as many edges:

python benchmarks/reading.py [COUNT]
"""

import gzip
import io
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from verify.readers.networks import read_network
from verify.readers.samples import read_samples

REPEATS = 100


def forms(sizes: np.ndarray) -> Iterator[tuple[str, bytes]]:
    """Files that each hold `sizes`, REPEATS times over."""

    def text(pattern: str, header: str = "") -> str:
        return header + "".join(map(pattern.format, sizes.tolist())) * REPEATS

    yield "a value a line", text("{}\n").encode()
    yield "gzip", gzip.compress(text("{}\n").encode(), 1)
    yield "one row", text("{},").encode()
    yield "savetxt, 19 digits", text("{:.18e}\n", "# size\n").encode()
    yield "four columns", text("{},3,0,7\n", "size,duration,censored,chain\n").encode()
    yield "aligned with spaces", text("{:8} 3\n", "size duration\n").encode()
    yield "quoted", text('"{}","3"\n', '"size","duration"\n').encode()
    yield "empty rows, comments", text("{},3,\n,,\n# next\n", "size,duration,\n").encode()
    untidy = text("{},0;3;\r\n", "Run 7\r\n\r\nSize;Duration;\r\n")
    yield "UTF-16, title, decimal commas", untidy.encode("utf-16")
    stream = io.BytesIO()
    np.save(stream, np.tile(sizes, REPEATS))
    yield "NPY", stream.getvalue()


def network_forms(count: int) -> Iterator[tuple[str, str]]:
    """Files of `count` edges with distinct weights, on a tenth as many nodes."""
    random, nodes = np.random.default_rng(0), count // 10
    ends = random.integers(1, nodes + 1, (2, count)).tolist()
    weights = random.random(count).tolist()

    def text(edge: str, node: str = "") -> str:
        listed = map(node.format, range(1, nodes + 1))
        return "".join([*listed, *map(edge.format, *ends, weights)])

    yield "edge list, no weights", text("{} {}\n")
    yield "edge list, names and weights", "pre,post,weight\n" + text("n{},n{},{}\n")
    banner = f"%%MatrixMarket matrix coordinate real general\n{nodes} {nodes} {count}\n"
    yield "Matrix Market", banner + text("{} {} {}\n")
    gml = text("edge [ source {} target {} weight {} ]\n", "node [ id {} ]\n")
    yield "GML", f"graph [ directed 1\n{gml}]"
    edge = '<edge source="{}" target="{}"><data key="weight">{}</data></edge>\n'
    xml = text(edge, '<node id="{}"/>\n')
    yield "GraphML", f'<graphml><graph edgedefault="directed">{xml}</graph></graphml>'


def time_networks(count: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "network")
        for name, text in network_forms(count):
            path.write_text(text)
            start = time.process_time()
            network = read_network(path)
            seconds = time.process_time() - start
            assert network.edges + network.repeats == count, name
            print(f"{name:32}{len(text) / 1e6:6.0f} MB{seconds:7.2f} s", flush=True)


def time_samples(count: int) -> None:
    sizes = np.random.default_rng(0).zipf(1.5, count // REPEATS).clip(max=10**6)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sample")
        for name, data in forms(sizes):
            path.write_bytes(data)
            start = time.process_time()
            values = read_samples(path).values
            seconds = time.process_time() - start
            assert np.array_equal(values, np.tile(sizes, REPEATS)), name
            print(f"{name:32}{len(data) / 1e6:6.0f} MB{seconds:7.2f} s", flush=True)


if __name__ == "__main__":
    values = int(float(sys.argv[1])) if len(sys.argv) > 1 else 10_000_000
    time_samples(values)
    time_networks(values // 10)
