"""The models: declared inputs and outputs over the mechanics."""

from .concrete import Concrete
from .declare import ModelSpec
from .ferrocement import Ferrocement
from .member import Member
from .slab_fatigue import SlabFatigue

MODELS = {model.name: ModelSpec(model) for model in (Member, Ferrocement, SlabFatigue, Concrete)}


def model_of_format(name: str, format: int) -> ModelSpec:
    """The model with only the names that a study of that format has. Newer inputs keep their defaults."""
    return ModelSpec(MODELS[name].formulas, format)
