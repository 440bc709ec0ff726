"""Work that is shared or kept, for speed, changes no result and holds no memory."""

import gc
import weakref

import numpy as np
import pytest

from forward_model import Model, RecordSet
from forward_model.context import Context
from forward_model.demand.weighted import weighting
from forward_model.records.crustal import CrustalSimulation
from forward_model.records.spectra import response_spectra
from forward_model.risk.forward import ForwardModel
from forward_model.structures import Sdof

RECORDS = CrustalSimulation(count=150).load()
BRIDGE = {"mass": 6150, "stiffness": 137200, "yield_strength": 10290}
TOPPLING = BRIDGE | {"yield_strength": 1500, "p_delta": True, "height": 3}
LEVELS = [5e4, 2e5, 6e5]


class Threads(Context):
    threads = 3


def fresh_suite(structure):
    return structure.prepare(RecordSet(RECORDS), structure.max_step)


@pytest.mark.parametrize("context", [Context(), Threads()])
@pytest.mark.parametrize("fields", [BRIDGE, TOPPLING, BRIDGE | {"stiffness": 5e6}])
def test_one_pass_gives_what_two_do(fields, context):
    structure = Sdof(**fields)
    period, suite = structure.period, fresh_suite(structure)
    responses, sa = structure.respond_with_intensity(suite, period, context)

    apart = structure.respond(suite, Context())
    assert apart.unstable.any() == (fields is TOPPLING)
    assert np.array_equal(responses.unstable, apart.unstable)
    assert np.array_equal(responses.edps[~apart.unstable], apart.edps[~apart.unstable])
    assert np.array_equal(sa, fresh_suite(structure).intensity(period))
    assert sa == pytest.approx(response_spectra(RECORDS, [period])[:, 0], rel=1e-12)


def test_an_intensity_that_is_known_or_needs_finer_steps_is_found_apart():
    structure = Sdof(**BRIDGE)
    suite = fresh_suite(structure)
    suite.intensity(1.0)
    for period in (1.0, 0.1, 0.0):
        assert structure.respond_with_intensity(suite, period, Context()) is None


def weighted():
    model = Model(example="bridge", demand={"method": "weighted"})
    return ForwardModel(model, Context(records=RecordSet(RECORDS.records[:40])))


def test_resamples_kept_from_one_design_serve_the_next(monkeypatch):
    def draws():
        forward = weighted()
        return [
            resample.ordinates("loss", LEVELS)
            for strength in (9000, 12000)
            for resample in forward.evaluate({"yield_strength": strength}).resamples(3)
        ]

    kept = draws()
    monkeypatch.setattr(weighting, "_MOST_KEPT_BYTES", 0)
    assert np.array_equal(kept, draws())
    assert len(np.unique(kept, axis=0)) == 6


def test_a_weighted_evaluation_is_freed_without_waiting_for_the_collector():
    evaluation = weighted().evaluate()
    gc.disable()
    try:
        evaluation.ordinates("loss", LEVELS), evaluation.ordinates("ductility", [2])
        points = weakref.ref(evaluation.risks[0].demand.weights.points)
        del evaluation
        assert points() is None
    finally:
        gc.enable()
