"""Runs each line of a file as SQL over the Delta table t, and prints each result's one value."""

import sys

from deltalake import DeltaTable, QueryBuilder

table, queries = sys.argv[1:]
session = QueryBuilder().register("t", DeltaTable(table))
with open(queries, encoding="utf-8") as lines:
    for query in lines:
        print(session.execute(query).read_all().column(0).to_pylist()[0])
