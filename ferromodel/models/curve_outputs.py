"""What `Model.curves` returns."""

from .declare import Output

CURVE_OUTPUTS = {
    "curvature": Output("1/mm", "Curvature"),
    "moment": Output("N*mm", "Moment"),
    "deflection": Output("mm", "Midspan deflection from the self-weight position"),
    "load": Output("N", "Total applied load"),
}
