"""Whether today's model and defaults are those with which a run was analysed."""

from hil.acquisition import Operator
from hil.analysis import MODEL_VERSION, basis_changes, basis_of, stored_basis
from hil.config import Bench
from hil.storage import Basis, RunFolder


def present_basis(run: RunFolder, bench: Bench) -> Basis:
    """What the run's records would rest on, if they were analysed now with `bench`."""
    basis = Basis(model_version=MODEL_VERSION)
    for point, state in zip(run.manifest.plan.points, run.manifest.points, strict=True):
        if state.status != "failed":
            # Only a resume can change the ranges within a point.
            ends = dict.fromkeys(state.records[:1] + state.records[-1:])
            records = [run.record(name) for name in ends]
            basis.add(basis_of(point, records, bench).defaults)
    return basis


def changes_of_basis(run: RunFolder, bench: Bench) -> list[str]:
    return [*basis_changes(stored_basis(run.manifest), present_basis(run, bench))]


def take_up_basis(run: RunFolder, operator: Operator) -> None:
    """A resume analyses every point anew. Tell of what changed, now and on the certificate."""
    manifest = run.manifest
    present = present_basis(run, manifest.bench)
    if changes := basis_changes(stored_basis(manifest), present):
        text = f"Changed since the run began, and applied to every point: {'; '.join(changes)}."
        operator.warn(text)
        manifest.warnings.append(text)
    manifest.basis = present
