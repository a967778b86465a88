"""The choice of sample clock. It belongs to the bench, since the trigger cables change with it."""

from gui._context import Context
from gui._forms import Choice, Hint
from gui._point_editor import PointEditor
from hil.config import Bench


class ClockChoice:
    """Fills the first rows of an editor's Sampling form."""

    def __init__(self, context: Context, editor: PointEditor) -> None:
        self._context = context
        self._with_generator: Bench | None = None
        options = [("Generator", True), ("First meter's timer", False)]
        self._choice, self._hint = Choice("Clock", options, letters=3), Hint(context)
        editor.add_to_sampling("Clock", self._choice)
        editor.add_to_sampling("", self._hint)
        self._choice.activated.connect(self._chosen)
        context.bench.bench_changed.connect(self._follow_bench)
        context.bench.changed.connect(lambda: self._choice.setEnabled(not context.bench.job))
        self._follow_bench()

    def _follow_bench(self) -> None:
        bench = self._context.bench.bench
        if bench.clock:
            self._with_generator = bench
        elif self._with_generator and _on_timer(self._with_generator) != bench:
            self._with_generator = None
        self._choice.choose(bool(bench.clock))
        real = "Changing the clock means moving the trigger cables."
        self._hint.show_text("" if bench.simulated else real, "muted")

    def _chosen(self) -> None:
        controller, generator = self._context.bench, self._choice.currentData()
        bench = controller.bench
        self._follow_bench()  # the list shows the bench as it is, until that has changed
        if generator == bool(bench.clock):
            return
        wanted = self._with_generator if generator else _on_timer(bench)
        if wanted is None:
            self._hint.show_text("This bench has no generator. Add one on the Bench page.")
            return

        def change() -> None:
            if controller.bench is bench and controller.use(wanted, controller.path):
                self._context.say("The clock has changed, for runs too.")

        if bench.simulated:
            change()
            return
        cables = (
            "the generator's output to every meter's trigger input"
            if generator
            else f"the trigger output of “{bench.meter[0].name}” to the other meters' trigger "
            "inputs, with the generator unplugged"
        )
        self._context.ask(f"This needs rewiring: {cables}.", {"Rewired": change, "Cancel": None})


def _on_timer(bench: Bench) -> Bench:
    return bench.model_copy(update={"clock": None})
