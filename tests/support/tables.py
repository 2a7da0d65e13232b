"""A sample of each kind of table, as a user might type it, and a river for them. Every value is made up."""

import functools
import tempfile
from pathlib import Path

from wla_model.files.importing import import_files

SAMPLES = {
    "substances": """Name,Decay (1/d),Temperature factor
Dye,0.15,1.02
Färbung,0.5,1.047
""",
    "settings": """Setting,Value,Unit
Water temperature,24.5,°C
BOD decay,0.35,1/d
Reaeration,Churchill,
Elevation,1250,ft
""",
    "nodes": """Node,Bed level (m),Flow (m³/s),BOD5 (mg/L),DO (mg/L)
Source,116.5,7.5,1.5,8.2
Spring,115.3,2.5,1.2,8.4
""",
    "reaches": """Reach,From,To,Length (km),Width (m),Manning's n,Slope (m/km)
Upper creek,Source,Fork,30.5,13.5,0.035,0.2
Río Aliso,Spring,Fork,12.25,6,0.04,0.4
Lower creek,Fork,Mouth,20,18,0.03,0.15
""",
    "checkpoints": """Station,Reach,River km,Strict
Bridge,Upper creek,25.5,no
Gauge,,14.25,yes
Mündung,,0,no
""",
    "outfalls": """Outfall,Reach,Position (km),Flow (MGD),BOD5 (mg/L),DO (% sat),NH3-N (mg/L),Coliform (cfu/100 mL)
Paper mill,Upper creek,6.5,10.5,260.5,25,<0.2,12500
Laitière,Río Aliso,7,2.25,355,50,12.5,1500
Town works,Lower creek,2.75,4.5,120,,20.5,250000
""",
    "withdrawals": """Intake,River mile,Flow (cfs)
Waterworks,3.5,14.5
Farm,10,2.25
""",
    "weirs": """Weir,Reach,Position (m),Height (m),Crest length (m)
Mill weir,Lower creek,8000,1.25,25
Old dam,Upper creek,12500,2.5,14.5
""",
    "observations": """Station,Date,Temp (°C),DO (% sat),BOD5 (mg/L),Ammonia (mg/L as N)
Bridge,2024-08-14,20,80.5,<2,0.15
Gauge,2024-08-14,25,50,4.5,<0.05
Bridge,2024-09-03,15.5,91,2.5,0.1
""",
    "laboratory": """Site,Survey,Parameter,Qualifier,Result,Units
Bridge,August,Dissolved oxygen,,7.25,mg/L
Bridge,August,BOD5,<,2,mg/L
Bridge,August,Nitrate as N,,450,µg/L
Gauge,August,"Temperature, water",,77,°F
Gauge,August,pH,,7.5,
Gauge,August,Dissolved oxygen,,50.5,%
""",
    "standards": """Reach,Parameter,Minimum,Maximum,Unit
,DO,6.5,,mg/L
,Ammonia,,1500,µg/L
Río Aliso,DO,7.25,,mg/L
""",
    "costs": """Outfall,Removal (%),Cost (k$/yr)
Paper mill,35,1200.5
Paper mill,65,1750
Paper mill,92.5,4500
Laitière,35,600
Laitière,95,2250.25
""",
    "treatment": """Outfall,Constituent,Current (%),Least (%),Most (%)
Paper mill,BOD,42.5,35,90
Town works,Ammonia,50,0,85.5
""",
    "plants": """Outfall,Plant,BOD removal (%),Construction (M$),Operation (M$/yr)
Town works,Primary,30,6.5,0.2
Town works,Secondary,87.5,20,0.85
""",
    "scenarios": """Scenario,Probability (%),Temperature (°C)
Dry,25.5,27.5
Usual,74.5,21
""",
    "scenario_nodes": """Scenario,Node,Flow (m³/s),DO (mg/L)
Dry,Source,5.5,7.75
Dry,Spring,1.25,8
""",
    "series": """Date,Paper mill flow (MGD),Source DO (mg/L)
2024-08-13,10.5,8.25
2024-08-14,11,8.1
2024-08-15,9.75,7.9
""",
    "days": """Day,Paper mill flow (m³/s),Source DO (mg/L)
0,0.45,8.25
1.5,0.6,
3,0.5,7.9
""",
    "monitoring": """npdes_id,perm_feature_nmbr,parameter_code,parameter_desc,monitoring_location_code,\
statistical_base_short_desc,statistical_base_type_code,monitoring_period_end_date,dmr_value_nmbr,dmr_unit_desc,\
dmr_value_qualifier_code
XX0000001,001,50050,Flow,1,MO AVG,AVG,2024-01-31,1.5,MGD,=
XX0000001,001,50050,Flow,1,MO AVG,AVG,2024-02-29,2.5,MGD,=
XX0000001,001,50050,Flow,1,DAILY MX,MAX,2024-02-29,9.5,MGD,=
XX0000001,001,00310,"BOD, 5-day",1,MO AVG,AVG,2024-01-31,11.5,mg/L,=
XX0000001,001,00310,"BOD, 5-day",1,MO AVG,AVG,2024-02-29,2,mg/L,<
XX0000001,001,00310,"BOD, 5-day",1,MO AVG,AVG,2024-02-29,41.7,lb/d,=
XX0000001,001,00310,"BOD, 5-day",G,MO AVG,AVG,2024-02-29,240,mg/L,=
XX0000001,001,00400,pH,1,MINIMUM,MIN,2024-02-29,6.8,SU,=
""",
}


def saved(folder, encoding="utf-8", **texts):
    """A CSV file for each text, named by its key."""
    for name, text in texts.items():
        (Path(folder) / f"{name}.csv").write_bytes(text.encode(encoding))
    return [Path(folder) / f"{name}.csv" for name in texts]


@functools.cache
def river(*kinds):
    """The project of the samples of these kinds: by default a river that simulates."""
    with tempfile.TemporaryDirectory() as folder:
        kinds = kinds or ("reaches", "nodes", "checkpoints", "outfalls")
        return import_files(saved(folder, **{kind: SAMPLES[kind] for kind in kinds})).project
