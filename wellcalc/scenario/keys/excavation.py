"""The keys of a pit that is to be kept dry."""

from ...units import ANY, LENGTH, NOT_NEGATIVE
from ..values import Key, number, polygon, text

EXCAVATION = [
    Key("outline", polygon, "Its corners in order, `[[x1, y1], [x2, y2], ...]`; up to 1,000.", LENGTH, ANY),
    Key("drawdown", number, "To be reached everywhere within the outline.", LENGTH),
    Key("offset", number, "How far outside the outline wells are placed. The default is in m.", LENGTH, NOT_NEGATIVE),
    Key("layer", text, "The layer whose head is lowered. Absent: the water table, or else the top one that is pumped."),
]
