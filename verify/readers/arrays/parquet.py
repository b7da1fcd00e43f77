"""The columns of a Parquet file."""

from functools import partial
from typing import IO, Any

import numpy as np

from numerics.errors import InputError
from verify.readers.arrays.variables import INDEX, MAX_UNPACKED_BYTES, TEXT, Named, Variable, limit


def parquet_variables(stream: IO[bytes]) -> Named:
    try:
        from pyarrow import parquet, types
    except ImportError:
        raise InputError(
            "reading Parquet needs pyarrow. Run: pip install 'avalanche-verify[parquet]'"
        ) from None
    file = parquet.ParquetFile(stream, pre_buffer=False)
    schema = file.schema_arrow
    index = (schema.pandas_metadata or {}).get("index_columns", [])
    # pandas stores its index last.
    for field in sorted(schema, key=lambda field: field.name not in index):
        name = INDEX if field.name == "__index_level_0__" else field.name
        kind = field.type.value_type if types.is_dictionary(field.type) else field.type
        number = types.is_integer(kind) or types.is_floating(kind) or types.is_decimal(kind)
        dtype = np.dtype(float) if number else TEXT
        variable = Variable((file.metadata.num_rows,), dtype, partial(_column, file, field.name))
        yield name, Variable.unreadable() if types.is_nested(kind) else variable


def _column(file: Any, name: str) -> np.ndarray:
    groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
    chunks = [group.column(k) for group in groups for k in range(group.num_columns)]
    size = sum(chunk.total_uncompressed_size for chunk in chunks if chunk.path_in_schema == name)
    limit(size, MAX_UNPACKED_BYTES, "unpacked bytes")
    parts, size = [], 0
    # In batches, since a column of repeated texts grows far beyond its stated size.
    for batch in file.iter_batches(columns=[name], use_threads=False):
        limit(size := size + batch.nbytes, MAX_UNPACKED_BYTES, "unpacked bytes")
        parts.append(batch.column(0).to_numpy(zero_copy_only=False))
    return np.concatenate(parts) if parts else np.empty(0)
