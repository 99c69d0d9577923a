"""The register of analyses. Each is imported only when a deck asks for it."""

from collections.abc import Mapping
from importlib import import_module

from fem_cli.analyses.plan import Plan
from fem_cli.deck.findings import Findings
from fem_cli.deck.schema.analyses import Buckling, Eigen, Modal, Resistance, Settings, Static
from fem_cli.deck.schema.stages import Staged
from fem_cli.model.model import Model

# The module and the class of each kind of settings.
_PLANS: Mapping[type[Settings], tuple[str, str]] = {
    Static: ("static", "StaticPlan"),
    Buckling: ("buckling", "BucklingPlan"),
    Modal: ("modal", "ModalPlan"),
    Resistance: ("resistance", "ResistancePlan"),
    Staged: ("staged", "StagedPlan"),
}
_NONLINEAR_STATIC = ("nonlinear_static", "NonlinearStaticPlan")


def plans_for(
    analyses: Mapping[str, Settings], model: Model, findings: Findings
) -> dict[str, Plan]:
    """In the deck's order."""
    plans, later = {}, {}
    for name, settings in analyses.items():
        module, kind = _PLANS[type(settings)]
        if isinstance(settings, Static) and (settings.geometry != "linear" or model.is_one_sided):
            module, kind = _NONLINEAR_STATIC
        preload = settings.preload if isinstance(settings, Eigen) else None
        if (
            isinstance(settings, Eigen)
            and "/" in (preload or "")
            and preload not in model.loads.names
        ):
            later[name] = settings
        else:
            plans[name] = getattr(import_module(f"fem_cli.analyses.{module}"), kind)(
                model, settings, findings
            )
    if later:
        from fem_cli.analyses.composed import composed_plan

        plans |= {
            name: composed_plan(model, settings, plans, findings)
            for name, settings in later.items()
        }
    return {name: plans[name] for name in analyses}
