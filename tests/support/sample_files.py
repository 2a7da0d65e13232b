"""A small, sound file of each kind that the product reads. All are synthetic."""

import zipfile

from tests.support import gauges
from tests.support.qual2kw import q2k
from wla_model import load_example, write_project
from wla_model.files.gis.export import write_network
from wla_model.files.tables.export import write_tables

TABLES = {
    "reaches": "Reach,From,To,Length (km),Depth (m),Area (m²)\nA,top,mid,12,1.2,20\nB,mid,end,8.5,1.5,30\n",
    "outfalls": "Outfall;River km;Flow (MGD);BOD5 (mg/L);DO (mg/L)\nTannery;42,5;1,2;180;2\nBrewery;17;0,4;600;1\n",
    "checkpoints": "Checkpoint,River mile\nFord,12\nBridge,30.5\n",
    "costs": "Outfall,Constituent,Removal (%),Cost\nDairy,BOD,30,0.2\nDairy,BOD,80,0.9\nDairy,BOD,98,2\n",
    "observations": "Station,Survey,River km,DO (% saturation),BOD5 (mg/L)\nS1,May,40,85,<2\nS2,May,20,61,4.5\n",
    "series": "Date,Town works flow (m³/s)\n2001-01-01,0.5\n2001-01-02,0.6\n2001-01-03,0.4\n",
    "flows": gauges.table("Date,Source flow (cfs)", rows=gauges.days(gauges.LOWS[:3])),
}


def write_samples(folder):
    """Write them, and give their paths. The tables fit Mill Creek."""
    folder.mkdir(exist_ok=True)
    texts = {f"{name}.csv": text for name, text in TABLES.items()}
    for name, text in (
        texts | {"brook.q2k": q2k(), "gauge.rdb": gauges.rdb(gauges.days(gauges.LOWS[:3]))}
    ).items():
        (folder / name).write_text(text, encoding="utf-8")
    island = load_example("weir-island")
    write_project(folder / "island.wla", island)
    write_tables(folder / "island.xlsx", island)
    for suffix in ("gpkg", "geojson"):
        write_network(folder / f"island.{suffix}", island)
    with zipfile.ZipFile(folder / "island.zip", "w") as archive:
        archive.write(folder / "island.geojson", "island.geojson")
    return sorted(path for path in folder.iterdir() if path.is_file())
