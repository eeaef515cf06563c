"""to_parquet.py LAKE FOLDER LAYER.TABLE... reads Delta tables, and writes each to FOLDER/LAYER.TABLE.parquet."""

import sys

import pyarrow as pa
import pyarrow.parquet as pq
from deltalake import DeltaTable, QueryBuilder

lake, folder, *tables = sys.argv[1:]
for table in tables:
    delta = DeltaTable(f"{lake}/{table.replace('.', '/')}")
    rows = QueryBuilder().register("t", delta).execute("select * from t").read_all()
    pq.write_table(pa.table(rows), f"{folder}/{table}.parquet")
