"""The audit and the self-test, from the app."""

from tests.jobs import sealed
from tests.screens.kit import check, running


async def test_the_audit_names_a_damaged_record_and_the_lists_warn_of_it(store):
    one = sealed(store)
    async with running((120, 40)) as user:
        await user.menu("Audit")
        assert "✓ No differences. Records: 1 (recomputed: 1)" in user.text
        path = store.path(one.id)
        path.write_bytes(path.read_bytes().replace(b"0071", b"0072"))
        await user.press("enter")
        await user.menu("Audit")
        assert "✗ DIFFERENCES: 1" in user.text
        assert one.id in user.text.replace("\n   ", "")
        await user.press("enter")
        await user.menu("Аршин")
        assert "Damaged records, not shown: 1" in user.text


async def test_the_self_test_tells_its_findings_and_writes_its_report(store, home):
    (home / "procedures").mkdir(parents=True)
    (home / "procedures" / "[mV]\x1b[31m.toml").write_text("id =")
    async with running() as user:
        await user.menu("Self-test")
        check(user, [])
        assert "The self-test has FAILED" in user.text
        assert "[mV]\ufffd[31m.toml" in user.text
    assert [one.read_bytes()[:5] for one in home.glob("selftest/*")] == [b"%PDF-"]
