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


def test_the_largest_text_size_is_reported_and_one_press_shrinks_it(user):
    user.ui.mode = Mode.PRESENTING
    user.settle()
    default_scale = user.ui.scale
    for _ in range(4):
        user.press("Ctrl+=")
    assert user.ui.scale > default_scale
    assert "already at the largest size" in user.message
    user.press("Ctrl+-")
    assert user.ui.scale == default_scale
