"""Prints each row of a table's change data feed, and then how many rows of the table PyArrow finds.
Each column pN must equal its twin cN, and a row in which one does not is marked."""

import sys

import pyarrow as pa
from deltalake import DeltaTable
from pyarrow import fs


def marks(row):
    return "".join(
        f" {name}={row[name]!a}"
        for name in row
        if name[0] == "p" and str(row[name]) != str(row["c" + name[1:]])
    )


table = DeltaTable(sys.argv[1])
for row in pa.table(table.load_cdf(starting_version=0).read_all()).to_pylist():
    print(f"{row['_commit_version']} {row['_change_type']} {row['id']} {row['n']}{marks(row)}")
files = fs.SubTreeFileSystem(sys.argv[1], fs.LocalFileSystem())
rows = table.to_pyarrow_dataset(filesystem=files).to_table().to_pylist()
print(f"{len(rows)} rows" + "".join(map(marks, rows)))
