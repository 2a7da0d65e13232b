"""Where on the earth the drawing lies."""

from wla_model.project.fields import Record, field


class Geography(Record):
    """Ties the nodes' x and y to a map."""

    crs: str = field("Coordinate system", max_length=10_000, help="Of x and y, in metres.")
