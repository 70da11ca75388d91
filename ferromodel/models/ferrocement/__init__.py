"""The ferrocement strip, joined from its subjects. Its inputs and outputs are listed in their order."""

from ferromodel.models.beam import Bars, Loads, Mesh, Rectangle, RepeatedLoad
from ferromodel.models.mix import Mix

from .composite import Composite
from .corrosion import Corrosion, CouponTest
from .cracks import StripCracks
from .curves import StripCurves
from .deflection import StripDeflection
from .fatigue import StripFatigue
from .flexure import StripFlexure
from .section import StripSection
from .service import StripStresses


class Ferrocement(
    Mix,
    Rectangle,
    Bars,
    Mesh,
    Loads,
    RepeatedLoad,
    Corrosion,
    Composite,
    CouponTest,
    StripSection,
    StripFlexure,
    StripStresses,
    StripCracks,
    StripDeflection,
    StripFatigue,
    StripCurves,
):
    name = "ferrocement"
    description = "A simply supported ferrocement strip with mesh through its thickness, and optional skeletal bars."
    sources = (
        "Sources: Naaman and Shah, Huq and Pama, Balaguru, Surya Kumar and Sharma, and Mansur and Paramasivam, as a "
        "thesis chapter gives them. Checked against formulas only."
    )
    headline = ("moment_capacity", "crack_width", "deflection")
    basic_parts = ("steel_area",)
