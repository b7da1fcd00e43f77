import pytest

from verify.readers.samples import read_samples


@pytest.fixture
def read(tmp_path):
    """Read text or bytes from a file whose name says nothing of its format."""

    def read(data, **options):
        path = tmp_path / "sample"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return read_samples(path, **options)

    return read
