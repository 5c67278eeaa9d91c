from tests.screens.kit import running


async def test_an_empty_home_says_what_to_press():
    async with running() as user:
        assert "Press Enter or F2" in user.words
        await user.press("enter")
        assert "МП 140-223-2016" in user.cursor_line
