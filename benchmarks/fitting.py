"""Speed of `verify fit`. With the `powerlaw` package installed, also its time on 1e5 counts."""

import resource
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from verify.fitting.api import fit


def command_seconds(file: Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "verify", "fit", str(file), "--json"]
    subprocess.run(command, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    rng = np.random.default_rng(0)
    samples = {
        "1e5 counts, exponent 1.5": rng.zipf(1.5, 100_000),
        "5e5 counts, exponent 1.5": rng.zipf(1.5, 500_000),
        "5e5 counts, exponent 1.25": rng.zipf(1.25, 500_000),
        "5e5 distinct reals, exponent 2.5": rng.pareto(1.5, 500_000) + 1,
    }
    print("CPU seconds for the search and fit, and for the whole command")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "sample.txt")
        for name, values in samples.items():
            np.savetxt(file, values, fmt="%.17g")
            started = time.process_time()
            fit(values)
            print(f"{name:34} {time.process_time() - started:7.3f} {command_seconds(file):7.2f}")
    if find_spec("powerlaw"):
        import powerlaw

        started = time.process_time()
        found = powerlaw.Fit(samples["1e5 counts, exponent 1.5"], discrete=True, verbose=False)
        print(f"powerlaw on 1e5 counts: {time.process_time() - started:.1f}, xmin {found.xmin}")


if __name__ == "__main__":
    main()
