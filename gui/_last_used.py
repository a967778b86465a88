"""The bench and the plan that were in use when the window last closed."""

from pathlib import Path

from gui._context import Context
from gui._run import RunPage
from hil import HilError
from hil.config import is_example, load_bench, load_plan

_BENCH, _PLAN = "last/bench", "last/plan"


def remember_files(context: Context, run_page: RunPage) -> None:
    for key, path in ((_BENCH, context.bench.path), (_PLAN, run_page.draft.path)):
        context.settings.setValue(key, str(path.resolve()) if path and not is_example(path) else "")


def reopen_files(context: Context, run_page: RunPage, with_bench: bool) -> None:
    """Read them again. Nothing is sent to a bench until the operator asks for it."""
    bench, plan = (str(context.settings.value(key, "")) for key in (_BENCH, _PLAN))
    try:
        if bench and with_bench:
            context.bench.use(load_bench(bench), Path(bench))
            context.say(f"The bench is {bench}, as last time. It is not connected.")
    except (HilError, OSError) as error:
        cause = context.explain(error)
        context.say(f"The simulated bench is in use, not the last one: {cause}", "warning")
    try:
        if plan:
            run_page.draft.replace(load_plan(plan), Path(plan))
    except (HilError, OSError) as error:
        cause = context.explain(error)
        context.say(f"The bundled plan is open, not the last one: {cause}", "warning")
