from fieldkit.store.folder import Store
from tests.jobs import sealed
from tests.screens.kit import set_clock
from tests.screens.steps import at_step

MEASURED = "method.analytes.0.control.measured"


async def test_the_charts_end_with_this_control_and_open_at_its_signal(monkeypatch):
    set_clock(monkeypatch, "2026-05-14T12:00:00+03:00")
    earlier = sealed(Store(), "control")
    # A mean of 30 for a mixture of 50 is a bias of −40 %; the pair differs by 2 in 30.
    async with at_step("method", "control", {MEASURED: [29, 31]}) as user:
        await user.press("f6")
        assert "Bias" in user.text
        assert "This control: -40.0 %" in user.text
        assert "is not met: stop" in user.words
        await user.press("f3")
        assert f"{earlier.number} -10.0 %" in user.words
        await user.press("escape", "tab")
        assert "This control: 6.67 %" in user.text
        assert "gives no signal" in user.text


async def test_with_nothing_measured_it_says_what_to_enter():
    async with at_step(
        "method", "control", {"method.analytes": [{"substance": "benzene"}]}
    ) as user:
        await user.press("f6")
        assert "nothing to chart yet" in user.text
