"""The public specifications, made ready for `help()`. A job that needs no help skips this."""

from forward_model.core.curve import Curve
from forward_model.core.spec import document_fields
from forward_model.hazard.curves import Hazard
from forward_model.jobs.assessment.results import Assessment
from forward_model.risk.model import Model

__all__ = ["Assessment", "Curve", "Hazard", "Model"]

for _public in (Assessment, Curve, Hazard, Model):
    document_fields(_public)
    _public.model_rebuild()  # until it is built, its signature names no fields
