"""The layered member, joined from its subjects. Its inputs and outputs are listed in their order."""

from ..beam import Bars, Mesh, Rectangle, RepeatedLoad
from .codes import Aci440Checks, SteelLimits
from .cracks import Cracks
from .curves import Curves
from .deflection import Deflection
from .fatigue import Fatigue
from .flexure import Flexure
from .frp import Frp
from .frp_doubts import FrpDoubts
from .loads import MemberLoads
from .mix import MemberMix
from .notations import Notations
from .repair import Repair
from .screening import Screening
from .section import CrossSection
from .service import ServiceStresses


class Member(
    MemberMix,
    Rectangle,
    Bars,
    Mesh,
    CrossSection,
    MemberLoads,
    RepeatedLoad,
    Frp,
    FrpDoubts,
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
    Notations,
):
    """A simply supported rectangular beam or slab strip. Bars, wire mesh and bonded FRP are each optional.

    Sources: ACI 440.2R, ACI 318, SNI 03-2847-2002 and Maulidya (2022).
    """

    name = "member"
    headline = ("moment_capacity", "crack_width", "deflection")


class MemberOfFormat1(Member):
    __doc__ = Member.__doc__
    format = 1
