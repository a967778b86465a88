"""The window with a source that it cannot switch."""

from hil.acquisition import plan_step
from tests.gui.driving import PATIENCE_MS
from tests.hil.benches import bench, plan


def test_a_stop_asks_for_the_source_to_be_switched_off(user, qtbot):
    controller, safety = user.window.context.bench, user.window.safety
    controller.use(bench(calibrator={"model": "manual"}), None)
    assert "cannot switch it off" in safety.state.text()
    step = plan_step(plan(), plan().points[0], controller.bench)

    def work():
        session = controller.session()
        with session.energised(step):
            controller.operator.stop.wait()
            session.settle()

    controller.start("waiting", work)
    user.click("It is off")
    qtbot.waitUntil(lambda: controller.output == "on", timeout=PATIENCE_MS)
    user.click("It is on")
    qtbot.waitUntil(lambda: controller.session().simulator.output_on, timeout=PATIENCE_MS)
    controller.stop()
    assert controller.output == "on"
    user.click("It is off")
    qtbot.waitUntil(lambda: not controller.job, timeout=PATIENCE_MS)
    assert (controller.output, controller.session().simulator.output_on) == ("off", False)
