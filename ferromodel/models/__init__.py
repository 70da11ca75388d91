"""The models: declared inputs and outputs over the mechanics."""

from .concrete import Concrete
from .declare import LATEST_FORMAT, Model
from .ferrocement import Ferrocement, FerrocementOfFormat1
from .member import Member, MemberOfFormat1
from .slab_fatigue import SlabFatigue

MODELS: dict[str, type[Model]] = {model.name: model for model in (Member, Ferrocement, SlabFatigue, Concrete)}

# Each model that has gained names since, as an older study format sees it.
_OLDER: dict[tuple[str, int], type[Model]] = {
    (model.name, model.format): model for model in (MemberOfFormat1, FerrocementOfFormat1)
}


def model_of_format(name: str, format: int) -> type[Model]:
    """The model with only the names that a study of that format has. Newer inputs keep their defaults."""
    if not 1 <= format <= LATEST_FORMAT:
        raise ValueError(f"there is no study format {format}")
    return _OLDER.get((name, format), MODELS[name])
