"""What `Model.curves` returns."""

from .declare import Output

USUAL_POINTS = 60
CURVE_OUTPUTS = {
    "curvature": Output("1/mm", "Curvature"),
    "moment": Output("N*mm", "Moment"),
    "deflection": Output("mm", "Deflection from the self-weight position"),
    "load": Output("N", "Total applied load"),
}
