"""Writes a small, synthetic model as QUAL2Kw 5.1b52 would."""

HEADER = '">>>>>>>>>>>> QUAL2Kw version 5 input data <<<<<<<<<<<<v51b52"'

# Conductivity, solids, DO, slow and fast CBOD, organic N, ammonium, nitrate, organic and inorganic P, and six more.
CLEAN = (200, 0, 8, 1, 2, 400, 100, 300, 0, 20, 0, 0, 0, 0, 100, 7)
SEWAGE = (1000, 0, 2, 10, 30, 5000, 9000, 1000, 0, 3000, 0, 0, 0, 0, 100, 7)
GROUND = (500, 0, 4, 0, 0, 0, 0, 2000, 0, 0, 0, 0, 0, 0, 100, 7)

MEASURED = (
    *("2", "9,16,14,18", "1,20,17,22"),
    *("1", "5,2.7,,,"),
    *('"WQ Data",1', "5", "360,,6.5,,,,1500,,,", ",,,100,7,,,,,", ",,,,,,,,,,,,,,"),
)


def _line(*cells, width=0, filler=0):
    cells = (*cells, *[filler] * (width - len(cells)))
    return ",".join(f'"{cell}"' if isinstance(cell, str) else repr(cell) for cell in cells)


def reach(end_km, name="", *, n=0.04, slope=0.001, rating=(0, 0, 0, 0), weir=(0, 0), sod=0, own=(), flow=0):
    """`own` gives rates of its own by their place in the record."""
    levels = (100 + end_km + 5, 100 + end_km)
    shape = (10, 0, 0, slope, n, *rating, 0, 1, 0.5, sod, 0, 0, 0, *weir)
    rates = [dict(own).get(at, -999) for at in range(55)]
    return _line("", "", name, end_km, *levels, *[0] * 6, flow / 86400, *shape, width=38), _line(*rates)


def q2k(
    reaches=None,
    points=(("Mill", 8, 0, 0.5, SEWAGE), ("", 2, 1, 0, GROUND)),
    diffuse=(("Springs", 10, 0, 0, 0.4, GROUND),),
    *,
    top_km=10,
    size="Depth",
    reaeration="Internal",
    wind="None",
    generic=(0, 0, 0, "No"),
    measured=MEASURED,
):
    """By default 10 km in two reaches, with 2 m³/s at the top, an outfall, an intake and groundwater."""
    reaches = reaches or (reach(5, "Upper"), reach(0, own={0: 6.5, 4: 0.9}, sod=2))
    lines = [HEADER, _line("Test Brook", "test", "C:\\q", "Test"), "8,21,1987"]
    lines += [_line(-7, 0.00035, 0.01, 5, "Euler", "Brent", "No", "No", "All", "No", "Yes", "No")]
    lines += [_line(len(reaches), size), reach(top_km, flow=2)[0], *(one[0] for one in reaches), reach(0)[0]]
    lines += [one[1] for one in reaches]
    lines += [_line(width=width, filler=-999) for width in (5, 15) for _ in reaches]
    lines += [_line(width=7), _line("Bras", 2, 0.8, "Brunt", 1.24, "Adams 1", 0.65, 0.17), str(len(points))]
    for *head, water in points:
        lines += [_line(*head, 25, 1, 0.5), *(_line(value, value / 10, 0.5) for value in water)]
    lines.append(str(len(diffuse)))
    for *head, water in diffuse:
        lines += [_line(*head, 10), *map(_line, water)]
    lines += [
        _line(0.3, width=6),
        _line(1.024, 2.69, 4.57),
        _line(*[0.6] * 5, 0.1, 1, 0.2, 1, 0.4, 1.047, width=14),
    ]
    lines += [_line(0.7, 1.07, 3, 1.07, 0.05, width=11), *(_line(width=width) for width in (10, 12, 9, 8))]
    lines += [
        _line(*[0] * 4, *generic),
        _line(*["Exponential"] * 7),
        _line(reaeration, wind),
        _line("Yes", "Yes"),
    ]
    lines += [_line("Zero-order", width=14), "1", ".FALSE."]
    lines += [_line(*[value * 0.9, value * 1.1] * 12, "") for value in (15, *CLEAN)]
    lines += [_line(*[1] * 24, "")] * (6 * len(reaches))
    return "\r\n".join([*lines, *measured, ""])
