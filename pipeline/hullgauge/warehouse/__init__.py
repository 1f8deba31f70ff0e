"""Tables, Parquet files, the archive, commits and the DuckDB connection."""
