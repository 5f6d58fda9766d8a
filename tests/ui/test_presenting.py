"""What a teacher can reach without leaving full screen."""

from viewer.scene.scene import Drive
from viewer.ui.context import Mode


def test_the_first_demonstration_and_any_lesson_are_a_click_away(user):
    user.ui.mode = Mode.PRESENTING
    user.settle()
    user.click("swerve example")
    assert user.lab.drive is Drive.BOTH
    user.click("lessons", "lessons: apollo")
    assert (user.ui.lesson.lesson.name, user.ui.mode) == ("apollo", Mode.PRESENTING)


def test_text_that_cannot_grow_says_so_and_shrinks_at_the_first_press(user):
    user.ui.mode = Mode.PRESENTING
    user.settle()
    usual = user.ui.scale
    for _ in range(4):
        user.press("Ctrl+=")
    assert user.ui.scale > usual and "as large as it goes" in user.lab.message.text
    user.press("Ctrl+-")
    assert user.ui.scale == usual
