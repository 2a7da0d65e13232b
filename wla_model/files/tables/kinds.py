"""The kinds of table, and the columns of each."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

from wla_model.files.headings import other_names
from wla_model.files.series_import import holders
from wla_model.files.tables.targets import Target, constituent_target, names_of, targets_of, under, variables
from wla_model.project.constituents import Substance
from wla_model.project.elements import Checkpoint, Node, Outfall, Reach, Weir, Withdrawal
from wla_model.project.fields import describe
from wla_model.project.model import Project
from wla_model.project.observations import Observation
from wla_model.project.problems import NOUNS
from wla_model.project.scenarios import NodeChanges, Scenario
from wla_model.project.settings import MAX_TEMPERATURE
from wla_model.project.sources import Bounds, Inflow, Plant, Removal
from wla_model.project.table import Element

GUIDE = "Read me"
SUMS = r"(?i:total|sum|mean|average)s?:?"
"""The first cell of a row that only sums up the others."""

RECORDS: dict[str, type[Element]] = {
    it.table: it
    for it in (Substance, Node, Reach, Outfall, Checkpoint, Withdrawal, Weir, Observation, Scenario)
}
_OWN_TABLES = ("bends", "standards", "removal", "plants", "nodes")
_NOT_SETTINGS = (*NOUNS, "standards", "backdrop", "calibration", "uncertainty")

_OUTFALL = (
    "Outfall|Discharger|Facility|Source|Point source|Outfall name|Discharger name|Facility name|"
    "WWTP|STP|POTW|Permittee"
)
_STATION = "Checkpoint|Station|Site|Location|Station name|Station ID|Site name|Site ID"
_CALLED = {
    "nodes": "Headwater|Junction",
    "reaches": "Segment|Reach no|Reach number",
    "outfalls": f"{_OUTFALL}|Plant|NPDES no|NPDES ID|Permit no|Permit number",
    "checkpoints": f"{_STATION}|Control point",
    "withdrawals": "Intake|Abstraction|Diversion",
    "weirs": "Dam",
}
_NAMES = {
    "from_node": "From node|Upstream node|Start node|Upstream|Start|US node",
    "to_node": "To node|Downstream node|End node|Downstream|End|DS node",
    "length_m": "Reach length",
    "reach": "Reach name|Reach ID|Segment",
    "at_m": "At|Position in reach|Position on reach|Distance along reach|Distance from upstream end",
    "flow_m3s": "|".join(other_names("flow_m3s")),
    "temperature_c": "|".join(other_names("temperature_c")),
    "bed_m": "Bed|Bed elevation|Elevation",
    "height_m": "Height",
    "width_m": "Width",
    "x": "Easting",
    "y": "Northing",
    "survey": "Campaign|Event|Survey name",
    "probability": "Weight",
    "channel.kind": "Channel",
    "channel.n": "Manning|Manning n|Roughness",
    "channel.bottom_width_m": "Width|Bed width|Channel width",
    "channel.depth_m": "Depth",
    "channel.area_m2": "Area|Cross-sectional area|Cross-section area",
    "rates.bod_decay_per_day": "K1|Kd|Deoxygenation|BOD decay rate",
    "rates.nitrification_per_day": "Kn|Nitrification rate",
    "rates.reaeration": "K2|Ka|Reaeration rate",
    "rates.sod_g_m2_day": "SOD",
    "diffuse.flow_m3s": "Diffuse inflow|Diffuse flow|Lateral inflow",
    "inflow.flow_m3s": "Inflow|Flow|Q|Discharge|Headwater flow|7Q10|7Q10 flow",
    "headwater.flow_m3s": "Headwater inflow|Upstream flow|Headwater 7Q10",
    "min": "Minimum|Min removal|Least removal",
    "max": "Maximum|Max removal|Most removal",
    "current": "Current removal",
}


@dataclass(frozen=True)
class Kind:
    """`words` in the name of a file or a sheet point to it. It `needs` one of some sets of columns."""

    title: str
    words: str
    needs: str
    targets: Callable[[Project], list[Target]]
    help: str


def _named(targets: Iterable[Target], more: Mapping[str, str] = _NAMES) -> list[Target]:
    return [
        replace(it, names=(*it.names, *text.split("|")))
        if (text := more.get(".".join(map(str, it.path))))
        else it
        for it in targets
    ]


def _text(key: str, title: str, names: str = "", *, basic: bool = True, help: str = "") -> Target:  # noqa: A002
    return Target((key,), title, names=tuple(filter(None, names.split("|"))), basic=basic, help=help)


def _number(key: str, title: str, quantity: str, names: str = "", text: str = "") -> Target:
    return replace(_text(key, title, names, basic=False, help=text), shape="number", quantity=quantity)


def _either(text: str, ends: str) -> str:
    return "|".join(f"{end} {word}" for end in ends.split("|") for word in text.split("|"))


_FROM_MOUTH = replace(
    _number(
        "from_mouth",
        "Distance from mouth",
        "distance",
        "From mouth|From the mouth|Distance from the mouth|Distance to mouth|Above mouth|River distance",
        "River kilometres or miles, in place of a position. A reach is then needed only among branches.",
    ),
    basic=True,
)
_OTHER_PLACES = (
    _number(
        "from_top",
        "Distance from headwater",
        "distance",
        "From headwater|From the headwater|Distance from the headwater|Distance downstream|Distance from source",
        "Along the main stem, in place of a position.",
    ),
    *(
        _text(name.lower(), name, names, basic=False, help="In decimal degrees, for a river from a map.")
        for name, names in (
            ("Latitude", "Lat|Fac lat|Latitude83|Location latitude|ActivityLocation/LatitudeMeasure"),
            (
                "Longitude",
                "Lon|Long|Fac long|Longitude83|Location longitude|ActivityLocation/LongitudeMeasure",
            ),
        )
    ),
)
_UP, _DOWN = "Upstream|From|Start|Begin|Top|US", "Downstream|To|End|Bottom|DS"
_REACH_EXTRAS = (
    _text(
        "into", "Flows into", "Downstream reach|Next reach|To reach", basic=False, help="In place of nodes."
    ),
    _number("top", "Upstream end from mouth", "distance", _UP, "With the next, in place of a length."),
    _number("end", "Downstream end from mouth", "distance", _DOWN),
    _number("top_bed", "Upstream bed level", "length", _either("bed|elevation|bed elevation", _UP)),
    _number("end_bed", "Downstream bed level", "length", _either("bed|elevation|bed elevation", _DOWN)),
    _number("velocity", "Velocity", "velocity", "Speed", "With a depth. Both then hold at any flow."),
    replace(_number("slope", "Slope", "slope", "Bed slope|Gradient", "In place of bed levels."), basic=True),
)
_LONG = (
    _text(
        "parameter",
        "Parameter",
        "Analyte|Constituent|Variable|Determinand|Characteristic name|Result characteristic",
        basic=False,
    ),
    _number(
        "value", "Value", "number", "Result|Concentration|Result value|Result measure value|Result measure"
    ),
    _text(
        "unit",
        "Unit",
        "Units|Result unit|Result units|ResultMeasure/MeasureUnitCode|Result measure unit|UOM",
        basic=False,
    ),
    _text(
        "qualifier",
        "Qualifier",
        "Flag|Remark code|Qual|Sign|Result detection condition text|Result result detection condition",
        basic=False,
    ),
    _number(
        "limit",
        "Detection limit",
        "number",
        "MDL|LOD|Reporting limit|RL|DL|DetectionQuantitationLimitMeasure/MeasureValue|DetectionLimit_MeasureA",
    ),
    _text(
        "limit_unit",
        "Detection limit unit",
        "DetectionQuantitationLimitMeasure/MeasureUnitCode|DetectionLimit_MeasureUnitA",
        basic=False,
    ),
)
_SAMPLED = (
    _text(
        "station",
        "Station",
        f"{_STATION}|Monitoring location identifier|Location identifier",
        help="A checkpoint's name gives the place.",
    ),
    _text(
        "date", "Date", "Sample date|Sampling date|Date sampled|Date time|Activity start date", basic=False
    ),
)
_OWNER = _text("outfall", "Outfall", f"{_OUTFALL}|Name|ID|Outfall ID|Plant")


def _elements(kind: str) -> Callable[[Project], list[Target]]:
    def targets(project: Project) -> list[Target]:
        noun = NOUNS[kind]
        called = "|".join(filter(None, (noun, f"{noun} name", f"{noun} ID", _CALLED.get(kind))))
        found = targets_of([RECORDS[kind]], project, _OWN_TABLES)
        if kind == "nodes":
            found = _with_plain_inflow(found, project)
        if kind in ("nodes", "outfalls"):
            text = "Only to convert oxygen from percent saturation."
            found.append(
                replace(
                    _number("temperature_c", "Water temperature", "temperature", text=text),
                    least=0,
                    most=MAX_TEMPERATURE,
                )
            )
        if kind == "reaches":
            inflow = Target(("headwater",), "Headwater", basic=False)
            found += [*_REACH_EXTRAS, *(under(inflow, it) for it in targets_of([Inflow], project))]
        if "at_m" in describe(RECORDS[kind]):
            found = [*found[:3], _FROM_MOUTH, *found[3:], *_OTHER_PLACES]
        if kind == "observations":
            found = [found[0], *_SAMPLED, *found[1:], *_LONG]
        return _named(found, _NAMES | {"id": called})

    return targets


def _with_plain_inflow(targets: list[Target], project: Project) -> list[Target]:
    """A node has only one water, so "BOD" is its inflow's."""
    known = variables(project)
    return [
        replace(it, names=(*it.names, *names_of(known[it.constituent]))) if it.constituent else it
        for it in targets
    ]


def setting_targets(project: Project) -> list[Target]:
    """What the rows of the settings can hold."""
    found = targets_of([Project], project, _NOT_SETTINGS)
    return _named(found, _NAMES | {"conditions.temperature_c": _NAMES["temperature_c"]})


def _settings(_: Project) -> list[Target]:
    return [
        _text("parameter", "Setting", "Parameter"),
        replace(_LONG[1], basic=True),
        replace(_LONG[2], basic=True),
    ]


def _bends(_: Project) -> list[Target]:
    return [
        _text("reach", "Reach"),
        Target(("points",), "Points", "hidden", help="East and north, in metres."),
    ]


def _standards(project: Project) -> list[Target]:
    reach = _text("reach", "Reach", help="Empty for the whole river.")
    bounds = [replace(it, quantity="number", least=0) for it in targets_of([Bounds], project)]
    return _named([reach, constituent_target(project), *bounds, replace(_LONG[2], basic=True)])


def _curves(project: Project) -> list[Target]:
    removal = _number(
        "removal", "Removal", "fraction", "Treatment|Treatment level|Efficiency|Removal efficiency"
    )
    cost = _number("cost", "Cost", "cost", "Annual cost|Yearly cost|Total cost|Treatment cost")
    point = [replace(removal, least=0, most=1, basic=True), replace(cost, least=0, basic=True)]
    point[0] = replace(point[0], names=(*point[0].names, "BOD removal"))
    wide = [
        replace(cost, path=("cost", name), title=f"Cost at '{name}'", names=(name, f"{name} cost"), least=0)
        for name in project.outfalls.ids
    ]
    wide += [
        replace(
            cost,
            path=("removal", at / 100),
            title=f"Cost at {at}%",
            names=(f"{at}", f"{at} removal"),
            least=0,
        )
        for at in range(101)
    ]
    return [_OWNER, constituent_target(project), *point, *wide]


def _treatment(project: Project) -> list[Target]:
    return _named([_OWNER, constituent_target(project), *targets_of([Removal], project)])


def _plants(project: Project) -> list[Target]:
    found = _named(targets_of([Plant], project), {"name": "Plant|Option|Plant option"})
    return [
        _text("outfall", "Outfall", _OUTFALL),
        *(replace(it, names=(*it.names, f"{it.path[-1]} removal")) if it.path[1:] else it for it in found),
    ]


def _scenario_nodes(project: Project) -> list[Target]:
    changes = _with_plain_inflow(targets_of([NodeChanges], project), project)
    return _named([_text("scenario", "Scenario"), _text("node", "Node", "Headwater"), *changes])


def _series(project: Project) -> list[Target]:
    text = "Days from the time run's day 0. A column of dates will do in its place."
    found, known = (
        [replace(_number("day", "Day", "number", "Days|Time in days", text), basic=True)],
        variables(project),
    )
    for holder in holders(project):
        for key, variable in holder.variables(project).items():
            title = f"{holder}: {known.get(key, variable).label}" + " (substance)" * (
                key in project.substances
            )
            used = key in holder.record(project).series
            found.append(Target((holder, key), title, "number", variable.quantity, least=0, basic=used))
    return found


def _monitoring(_: Project) -> list[Target]:
    return [
        _text("permit", "Permit", "npdes_id|external_permit_nmbr|NPDES permit number"),
        _text("feature", "Outfall number", "perm_feature_nmbr"),
        _text("code", "Parameter code"),
        _text("parameter", "Parameter description", "parameter_desc"),
        _text("location", "Monitoring location code"),
        _text("statistic", "Statistic", "statistical_base_short_desc|Statistical base short description"),
        _text("statistic_type", "Type of statistic", "statistical_base_type_code"),
        _text("date", "Monitoring period end date", "Monitoring period date"),
        _number("value", "DMR value", "number", "dmr_value_nmbr"),
        _text("unit", "DMR unit", "dmr_unit_desc|DMR value unit"),
        _text("qualifier", "DMR value qualifier", "dmr_value_qualifier_code"),
    ]


def _placed(columns: str) -> str:
    return "|".join(
        f"{place} {columns}" for place in ("reach at_m", "from_mouth", "from_top", "latitude longitude")
    )


KINDS = {
    "substances": Kind(
        "Substances", "substance", "id decay_per_day", _elements("substances"), "Constituents of your own."
    ),
    "settings": Kind("Settings", "setting", "parameter value", _settings, "What holds for the whole river."),
    "nodes": Kind(
        "Nodes",
        "node|headwater|junction",
        "id inflow|id bed_m|id x",
        _elements("nodes"),
        "The headwaters' inflows, and bed levels. Other nodes need no row.",
    ),
    "reaches": Kind(
        "Reaches",
        "reach|segment",
        "length_m|top end",
        _elements("reaches"),
        "Fill in the columns of one kind of channel. Without From and To, each row flows into the next.",
    ),
    "bends": Kind("Bends", "bend", "reach points", _bends, "The drawn line of each reach."),
    "checkpoints": Kind(
        "Checkpoints",
        "checkpoint|station",
        _placed("id"),
        _elements("checkpoints"),
        "Where standards are checked.",
    ),
    "outfalls": Kind(
        "Outfalls",
        "outfall|discharger|point ?source|wwtp",
        _placed("id flow_m3s"),
        _elements("outfalls"),
        "Each discharger's place, flow and quality before treatment.",
    ),
    "withdrawals": Kind(
        "Withdrawals",
        "withdrawal|intake|abstraction",
        _placed("id flow_m3s"),
        _elements("withdrawals"),
        "Intakes.",
    ),
    "weirs": Kind("Weirs", r"weir|\bdams?\b", _placed("id height_m"), _elements("weirs"), "Weirs and dams."),
    "observations": Kind(
        "Observations",
        "observ|survey|samples|measure|lab\\b",
        "|".join(f"{_placed(it)}|station {it}|id {it}" for it in ("quality", "value", "flow_m3s survey")),
        _elements("observations"),
        "What was measured. Write <2 for a value below a detection limit of 2.",
    ),
    "standards": Kind(
        "Standards", "standard", "constituent min|constituent max", _standards, "What the river must meet."
    ),
    "costs": Kind(
        "Cost curves",
        "cost",
        "removal cost|outfall removal",
        _curves,
        "A row for each point. The constituent is BOD if none is named.",
    ),
    "treatment": Kind(
        "Treatment",
        "treatment",
        "outfall current|outfall min|outfall max",
        _treatment,
        "What each outfall removes now, and what a study may ask of it.",
    ),
    "plants": Kind(
        "Plant options", "plant option", "outfall name removal", _plants, "Plants, in place of cost curves."
    ),
    "scenarios": Kind(
        "Scenarios", "scenario", "id probability", _elements("scenarios"), "States of the river."
    ),
    "scenario_nodes": Kind(
        "Scenario inflows",
        "scenario",
        "scenario node",
        _scenario_nodes,
        "What each scenario changes at the nodes.",
    ),
    "series": Kind(
        "Series", "series", "day", _series, "A column for each series, headed like: Paper mill flow (m³/s)."
    ),
    "monitoring": Kind(
        "Discharge monitoring report",
        "dmr|effluent.chart",
        "code value statistic",
        _monitoring,
        "From EPA's ECHO.",
    ),
}
"""In the order of import, so that each finds what it refers to."""
