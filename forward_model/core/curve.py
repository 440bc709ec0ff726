"""Exceedance curves: what an assessment returns and what a target is made of."""

from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, WithJsonSchema, model_validator

from forward_model.core.money import to_level
from forward_model.core.spec import Array, InputError, Name, Spec, within
from forward_model.core.units import Rate, Ratio, Years

ANNUAL_QUANTITIES = ("annual_loss", "annual_loss_factor")
"""Sums over a year, which have a probability and no rate."""

_Level = Annotated[
    float,
    Field(ge=0, le=1e18),
    WithJsonSchema({"anyOf": [{"type": "number"}, {"type": "string"}]}, mode="validation"),
]
_Levels = Annotated[tuple[_Level, ...], Field(min_length=1, max_length=2000)]
_Probabilities = tuple[Annotated[Ratio, Field(ge=0, le=1)], ...]


class CurveRequest(Spec):
    """A curve to compute."""

    quantity: Name
    """An EDP, `sa`, `loss` (of one earthquake), `annual_loss`, either loss with `_factor`,
    `repair_time` (worker-days) or `carbon` (kg CO2e)."""
    component: Name | None = None
    """Count only this component's repair cost."""
    levels: _Levels | None = None
    """Rising. Left out, they span the range that matters."""
    years: Annotated[Years, Field(gt=0, le=1e7)] | None = None
    """The exposure time of `probabilities`."""

    @model_validator(mode="before")
    @classmethod
    def _convert_units(cls, data: Any) -> Any:
        if isinstance(data, dict) and isinstance(data.get("levels"), list | tuple):
            quantity = str(data.get("quantity"))
            with within("levels"):
                return {**data, "levels": [to_level(level, quantity) for level in data["levels"]]}
        return data

    @model_validator(mode="after")
    def _check_levels(self) -> Self:
        if any(a >= b for a, b in pairwise(self.levels or ())):
            raise InputError("must rise; sort them, without repeats", "levels")
        if self.quantity in ANNUAL_QUANTITIES and self.years not in (None, 1):
            raise InputError(f"{self.quantity} is the sum over one year; leave years out", "years")
        return self


class Band(Spec):
    """A confidence band on a curve's ordinates, from resampling the records."""

    confidence: float
    lower: tuple[float, ...]
    upper: tuple[float, ...]


class Curve(CurveRequest):
    """How often each level of a quantity is exceeded.

    Give `rates`, or `probabilities` with `years`, or `return_periods`. The fields after those
    describe a computed curve, and are accepted so that it can be pasted back as a target.
    """

    levels: _Levels
    """Rising, in the quantity's unit."""
    rates: tuple[Annotated[Rate, Field(ge=0, le=1e6)], ...] | None = None
    """Mean annual rate of exceeding each level."""
    probabilities: _Probabilities | None = None
    """Probability that the largest value in `years` exceeds each level."""
    return_periods: tuple[Annotated[Years, Field(ge=1e-6)] | None, ...] | None = None
    """Years; null where a level is never exceeded."""
    naive_probabilities: _Probabilities | None = None
    """With uncertain properties: 1 - exp(-mean rate × years), which overstates the risk."""
    event_probabilities: _Probabilities | None = None
    """Probability of exceeding each level in one random earthquake."""
    standard_errors: tuple[float, ...] | None = None
    """Of Monte Carlo ordinates."""
    beyond_records: tuple[float, ...] | None = None
    """Share of each ordinate that comes from intensities outside the records' range."""
    beyond_hazard: tuple[float, ...] | None = None
    """With an extended hazard, the share of each ordinate from beyond its given return periods."""
    effective_records: tuple[float, ...] | None = None
    """With the weighted method, how many equally weighted records would fix each ordinate as
    surely."""
    band: Band | None = None
    """From resampling the records."""

    @model_validator(mode="after")
    def _check_ordinates(self) -> Self:
        given = [
            name
            for name in ("rates", "probabilities", "return_periods")
            if getattr(self, name) is not None
        ]
        if self.quantity in ANNUAL_QUANTITIES and given != ["probabilities"]:
            wrong = next((name for name in given if name != "probabilities"), "probabilities")
            raise InputError(f"{self.quantity} has probabilities only; give those", wrong)
        if not given:
            raise InputError("give rates, or probabilities with years, or return_periods", "rates")
        for name in given:
            if len(getattr(self, name)) != len(self.levels):
                raise InputError(
                    f"has {len(getattr(self, name))} values for {len(self.levels)} levels; "
                    "give one a level",
                    name,
                )
        if self.probabilities and self.years is None and self.quantity not in ANNUAL_QUANTITIES:
            raise InputError("probabilities need their exposure time; give years", "years")
        ordinates = self.ordinates()
        if not np.isfinite(ordinates).all():
            raise InputError("a probability of 1 has no finite rate; drop that level", given[0])
        rising = np.flatnonzero(ordinates[1:] > ordinates[:-1] * (1 + 1e-9))
        if rising.size:
            raise InputError(
                f"the curve rises at level {self.levels[rising[0] + 1]:g}; a higher level cannot "
                "be exceeded more often, so check the order of the values",
                given[0],
            )
        self._check_agreement(given, ordinates)
        return self

    def _check_agreement(self, given: list[str], rates: Array) -> None:
        for name in given[1:]:
            if name == "probabilities":
                stated = np.array(self.naive_probabilities or self.probabilities)
                implied = -np.expm1(-rates * (self.years or 1))
            else:
                stated, implied = self._inverse_return_periods(), rates
            if stated.shape != implied.shape or not np.allclose(stated, implied, 1e-3, 1e-15):
                raise InputError(f"disagrees with {given[0]}; give only one of the two", name)

    def _inverse_return_periods(self) -> Array:
        return np.array([1 / period if period else 0.0 for period in self.return_periods or ()])

    def ordinates(self) -> Array:
        """Rates a year, however they were given; for a sum over a year, its probabilities."""
        if self.quantity in ANNUAL_QUANTITIES:
            return np.array(self.probabilities)
        if self.rates is not None:
            return np.array(self.rates)
        if self.probabilities is not None:
            with np.errstate(divide="ignore"):
                return -np.log1p(-np.array(self.probabilities)) / (self.years or 1)
        return self._inverse_return_periods()
