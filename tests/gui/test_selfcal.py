from hil.config import load_bench
from tests.hil.benches import bench, bench_data


def panel_of(user):
    user.go_to("Bench")
    instruments = next(page for page in user.window.pages if page.title == "Bench").instruments
    instruments.tabs.setCurrentWidget(instruments.selfcal)
    return instruments.selfcal


def question(user):
    user.until(lambda: user.window.notices.questions)
    return next(iter(user.window.notices.questions)).wording


def test_the_window_guides_each_step_and_offers_the_new_bench(user, context, tmp_path):
    context.bench.use(bench(limits={"voltage": 8}), None)
    panel = panel_of(user)
    assert "DCV 1000 V is not compared" in panel.guide.toPlainText()
    user.click("Self-calibrate…")
    user.choose(tmp_path / "new.toml")
    for number in (1, 2, 3):
        assert question(user).startswith(f"The output is off. Step {number} of 3")
        assert context.bench.output == "off"
        assert f"● Step {number} of 3" in panel.guide.toPlainText()
        user.click("Connected")
    user.until_idle()
    assert "No real instrument was measured" in panel.guide.toPlainText()
    assert (tmp_path / "new-records" / "selfcal.json").is_file()
    user.click("Use the new bench")
    user.until(lambda: context.bench.bench.selfcal)
    assert context.bench.bench == load_bench(tmp_path / "new.toml")
    assert context.bench.bench.simulation.seed == 1
    user.button(f"Use the self-calibration of {context.bench.bench.selfcal.date}").click()
    user.button("Apply").click()
    assert context.bench.bench.selfcal is None


def test_cancelling_a_step_writes_no_bench_and_no_file_is_replaced(user, tmp_path):
    panel = panel_of(user)
    (tmp_path / "old.toml").write_text("ours")
    user.click("Self-calibrate…")
    user.choose(tmp_path / "old.toml")
    assert "never overwritten" in user.messages()[0]
    user.click("Self-calibrate…")
    user.choose(tmp_path / "new.toml")
    user.click("Cancel")
    user.until_idle()
    assert "It was not finished." in panel.guide.toPlainText()
    assert not (tmp_path / "new.toml").exists()


def test_a_bench_that_cannot_calibrate_itself_says_why(user, context):
    panel = panel_of(user)
    context.bench.use(bench(meter=bench_data()["meter"][:1]), None)
    assert "this bench has one" in panel.guide.toPlainText()
    assert not user.button("Self-calibrate…")
