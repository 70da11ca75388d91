"""Concrete or mortar of some age, which may hold pyrophyllite."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ferromodel.mechanics import concrete, pyrophyllite
from ferromodel.mechanics.arrays import Array, Mask

from .declare import Flag, Input, Limits, Output, Rule, Subject, UserTable, amount_up_to, choice, node
from .shared_inputs import control_strength


class Mix(Subject):
    fc = control_strength()
    age_days = Input("day", "Age of the concrete", default=28)
    code = choice(
        "Design code; aci318 is the 2014 edition, and sni2019 is SNI 2847:2019",
        "aci318",
        "sni2002",
        "aci318_19",
        "sni2019",
    )
    pyrophyllite_pct = Input(
        "%", "Pyrophyllite dosage", default=0, limits=amount_up_to(100), usual=(0.5, 30), part="pyrophyllite"
    )
    pyrophyllite_series = choice(
        "Strength series, or your own rows [[dosage, strength], ...] from a dosage of 0",
        *pyrophyllite.SERIES,
        takes_table=True,
    )
    pyrophyllite_efficacy = Input("1", "Share of the series' gain realised", default=1, limits=Limits(-10, 10))

    def _by_series(self, formula: Callable[[pyrophyllite.Series], Array]) -> Array:
        if isinstance(self.pyrophyllite_series, UserTable):
            return formula(self.pyrophyllite_series.rows)
        branches = {name: partial(formula, rows) for name, rows in pyrophyllite.SERIES.items()}
        return self.pick("pyrophyllite_series", **branches)

    @node
    def pyrophyllite_factor(self) -> Array:
        """Strength with the pyrophyllite over that without."""
        if not self.has("pyrophyllite_pct"):
            return np.float64(1)
        self.assume(
            "The gain from pyrophyllite needs trial mixes: the published series disagree by about 0.2 at 15 %, "
            "and as a sand replacement no gain has been shown."
        )
        gain = self._by_series(partial(pyrophyllite.strength_ratio, self.pyrophyllite_pct))
        return pyrophyllite.strength_factor(gain, self.pyrophyllite_efficacy)

    @node
    def concrete_factor(self) -> Array:
        """The part of that factor which acts on the concrete."""
        return self.pyrophyllite_factor

    @Output("MPa", "Concrete strength after age and pyrophyllite")
    def concrete_strength(self) -> Array:
        return self.fc * concrete.age_factor(self.age_days) * self.concrete_factor

    @Input(
        "MPa",
        "Modulus of the concrete",
        usual=(8e3, 60e3),
        reported=True,
        source="ACI 318, 19.2.2.1 [M]",
        default_rule="4700 √f",
    )
    def concrete_modulus(self) -> Array:
        return concrete.modulus(self.concrete_strength)

    @Input(
        "MPa",
        "Modulus of rupture",
        usual=(1, 12),
        reported=True,
        source="ACI 318, 19.2.3.1 [M]",
        default_rule="0.62 √f; 0.7 √f under sni2002",
    )
    def rupture_modulus(self) -> Array:
        coefficient = np.where(self.chosen("code", "sni2002"), 0.7, 0.62)
        return concrete.rupture_modulus(self.concrete_strength, coefficient)

    @Rule("pyrophyllite_efficacy", "leaves the concrete with no strength. Bring it nearer to 1")
    def no_strength(self) -> Mask:
        return self.pyrophyllite_factor <= 0

    @Flag("The dosage lies past the end of the series; the series' last value was used", bit=0)
    def pyrophyllite_out_of_range(self) -> Mask:
        if not self.has("pyrophyllite_pct"):
            return False
        return self.pyrophyllite_pct > self._by_series(pyrophyllite.last_dosage)

    @Flag("The concrete is younger than the 3 days at which the age table starts", bit=1)
    def young_concrete(self) -> Mask:
        return self.age_days < concrete.AGE_DAYS[0]
