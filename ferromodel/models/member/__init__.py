"""The layered member, joined from its subjects. Its inputs and outputs are listed in their order."""

from ..beam import Bars, Loads, Mesh, Rectangle, RepeatedLoad
from ..mix import Mix
from .codes import Aci440Checks, SteelLimits
from .cracks import Cracks
from .curves import Curves
from .deflection import Deflection
from .fatigue import Fatigue
from .flexure import Flexure
from .frp import Frp
from .repair import Repair
from .screening import Screening
from .section import CrossSection
from .service import ServiceStresses


class Member(
    Mix,
    Rectangle,
    Bars,
    Mesh,
    CrossSection,
    Loads,
    RepeatedLoad,
    Frp,
    Flexure,
    ServiceStresses,
    Cracks,
    Deflection,
    Fatigue,
    Repair,
    Aci440Checks,
    SteelLimits,
    Curves,
    Screening,
):
    """A simply supported rectangular beam or slab strip. Bars, wire mesh and bonded FRP are each optional.

    Sources: ACI 440.2R, ACI 318, SNI 03-2847-2002 and Maulidya (2022).
    """

    name = "member"
    headline = ("moment_capacity", "crack_width", "deflection")
