"""Write the files of this folder."""

import datetime
import decimal
import gzip
import pathlib
import sqlite3

import geopandas
import pandas
import pyarrow
import pyarrow.parquet
import shapely

points = [shapely.Point(500000, 6000000, 9), shapely.Point(500003, 6000004, 9)]
towns = geopandas.GeoDataFrame({"Ort": ["Тверь", "Псков"], "pop": [2.0, 479.01]}, geometry=points, crs=25832)
towns.to_file("towns.shp.zip", driver="ESRI Shapefile", encoding="cp1251")
towns.set_index("Ort").to_parquet("towns.parquet", geometry_encoding="geoarrow", write_covering_bbox=True)

package = pathlib.Path("towns.gpkg")
towns.to_file(package)
database = sqlite3.connect(package)
database.execute("PRAGMA journal_mode=wal")
database.close()
pathlib.Path("towns.gpkg.gz").write_bytes(gzip.compress(package.read_bytes(), mtime=0))
package.unlink()

pandas.DataFrame([[1, 2.5], [3, None]], index=["a", "b"], columns=["S", "T"]).to_parquet("index.parquet")
pandas.DataFrame([[1, 2.5], [3, None]]).to_parquet("range.parquet")

types = {
    "s": pyarrow.array([90061, None], pyarrow.duration("s")),
    "ms": pyarrow.array([1500, -1], pyarrow.duration("ms")),
    "ns": pyarrow.array([10**9 + 1, 0], pyarrow.duration("ns")),
    "time": [datetime.time(1, 2, 3, 500), None],
    "list": [[1], [2]],
    "decimal": [decimal.Decimal("-0.05"), decimal.Decimal("12.00")],
    "unsigned": pyarrow.array([2**64 - 1, 1], pyarrow.uint64()),
    "single": pyarrow.array([0.1, float("nan")], pyarrow.float32()),
    "date": [datetime.date(2020, 1, 2), None],
    "category": pyarrow.array(["a", "a"]).dictionary_encode(),
}
pyarrow.parquet.write_table(pyarrow.table(types), "types.parquet", write_statistics=False)

# Each column has another codec, and the values can be told from the number of the row.
codecs = ["none", "snappy", "gzip", "zstd", "brotli", "lz4"]
rows = range(100)
pages = {codec: [None if k % 7 == 0 else (k * 0.7) ** 2 for k in rows] for codec in codecs}
pyarrow.parquet.write_table(
    pyarrow.table({**pages, "delta": [f"site{k}" for k in rows], "runs": [k % 30 < 19 for k in rows]}),
    "pages.parquet",
    compression={codec: codec for codec in codecs},
    use_dictionary=["snappy"],
    column_encoding={"delta": "DELTA_BYTE_ARRAY", "zstd": "BYTE_STREAM_SPLIT"},
    data_page_version="2.0",
    row_group_size=60,
    write_statistics=False,
    store_schema=False,
)
