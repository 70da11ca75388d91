"""The layered member, joined from its subjects. Its inputs and outputs are listed in their order."""

from ferromodel.models.beam import RepeatedLoad

from .agreement import Agreement
from .anchorage import Anchorage
from .bars import MemberBars
from .checks import Checks
from .codes import Aci440Checks, DesignStrength, SteelLimits
from .cracks import Cracks
from .curves import MemberCurves
from .deflection import Deflection
from .drawing import SectionDrawing
from .fatigue import Fatigue
from .flexure import Flexure
from .frp import Frp
from .frp_doubts import FrpDoubts
from .jacket import Jacket
from .loads import MemberLoads
from .mesh import MemberMesh
from .mix import MemberMix
from .notations import Notations
from .repair import Repair
from .screening import Screening
from .section import CrossSection
from .service import ServiceStresses
from .shape import Shape
from .shear import Shear
from .wraps import Wraps


class Member(
    MemberMix,
    Shape,
    MemberBars,
    Notations,
    Agreement,
    MemberMesh,
    Jacket,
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
    DesignStrength,
    SteelLimits,
    Shear,
    Wraps,
    Anchorage,
    Checks,
    MemberCurves,
    SectionDrawing,
    Screening,
):
    name = "member"
    description = (
        "A beam or slab strip of one span, in flexure and shear. Flanges, bars, mesh, a jacket and FRP are each "
        "optional."
    )
    sources = "Sources: ACI 440.2R, ACI 318, SNI 2847:2019 and its 2002 edition, EN 1992-1-1 and Maulidya (2022)."
    headline = ("moment_capacity", "crack_width", "deflection")
    basic_parts = ("steel_area", "top_steel_area")
