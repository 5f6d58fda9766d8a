"""Notices when two controls of one frame share an ImGui id. Such controls lose clicks."""

from imgui_bundle import imgui

CONTROLS = (
    "invisible_button",
    "begin_menu",
    "checkbox",
    "radio_button",
    "selectable",
    "menu_item",
    "input_text",
    "input_text_with_hint",
    "input_text_multiline",
)


def record_repeats(monkeypatch):
    """Wrap ImGui's controls to record each label that is drawn twice in a frame, and return that list."""
    seen_ids, repeats = set(), []

    def checked(draw):
        def draw_checked(label, *arguments, **options):
            control_id = imgui.get_id(label)
            if control_id in seen_ids:
                repeats.append(label)
            seen_ids.add(control_id)
            return draw(label, *arguments, **options)

        return draw_checked

    def new_frame(start_frame=imgui.new_frame):
        seen_ids.clear()
        start_frame()

    monkeypatch.setattr(imgui, "new_frame", new_frame)
    for name in CONTROLS:
        monkeypatch.setattr(imgui, name, checked(getattr(imgui, name)))
    return repeats
