"""The code for Windows and macOS, tested with mocks of what those systems provide."""

import importlib
import signal
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock, call

import pytest

from tests.oracles import ROOT
from viewer.app import full_screen, os_workarounds
from viewer.errors import InputError
from viewer.formats import scene_file
from viewer.scene.models.choice import ModelChoice
from viewer.scene.view import View
from viewer.state.lab import DEMO_SCENE


@pytest.mark.parametrize(("x", "expected"), [(100, 0), (1500, 1), (2400, 1), (-900, 2)])
def test_full_screen_is_on_the_monitor_that_holds_most_of_the_window(x, expected):
    screens = [SimpleNamespace(x=left, y=0, width=1920, height=1080) for left in (0, 1920, -1920)]
    window = SimpleNamespace(
        get_location=lambda: (x, 50),
        get_framebuffer_size=lambda: (1000, 600),
        scale=1,
        display=SimpleNamespace(get_screens=lambda: screens),
    )
    assert os_workarounds.monitor_of(window) is screens[expected]


@pytest.mark.parametrize(
    ("system", "up", "advice_kind"),
    [
        ("darwin", -2, "mac-graphics-advice"),
        ("win32", 2, "windows-graphics-advice"),
        ("linux", 2, "linux-graphics-advice"),
    ],
)
def test_the_scroll_direction_and_the_graphics_advice_fit_the_system(monkeypatch, system, up, advice_kind):
    monkeypatch.setattr(sys, "platform", system)
    assert os_workarounds.corrected_scroll(1, 2) == (1, up)
    assert os_workarounds.graphics_advice().kind == advice_kind


def test_on_a_mac_quit_closes_the_window_and_ctrl_c_raises(monkeypatch):
    application = MagicMock()
    handlers = {}
    menu = application.mainMenu().itemAtIndex_(0).submenu()
    menu.numberOfItems.return_value = 3
    os_workarounds.make_mac_quit_close_window(application, "performClose:")
    menu.itemAtIndex_.assert_called_with(2)
    menu.itemAtIndex_().setAction_.assert_called_once_with("performClose:")
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(signal, "signal", handlers.__setitem__)
    os_workarounds.restore_mac_signal_handlers()
    assert handlers[signal.SIGINT] is signal.default_int_handler


def test_a_model_on_another_drive_is_linked_by_its_absolute_path(tmp_path):
    text = scene_file.encode(replace(DEMO_SCENE, model=ModelChoice("Q:\\models\\a.obj")), View(), tmp_path).decode()
    assert Path(scene_file.decode(text, tmp_path)[0].model.source) == Path("Q:/models/a.obj")
    with pytest.raises(InputError) as raised:
        scene_file.decode(text.replace("Q:/", "//server/"), tmp_path)
    assert raised.value.notice.values["reason"].kind == "stored-path-not-relative"


def test_a_missing_visual_cpp_runtime_is_explained(cli, monkeypatch):
    monkeypatch.setattr(
        importlib, "import_module", MagicMock(side_effect=ImportError("DLL load failed while importing x."))
    )
    status, _, errors = cli("calc", "1")
    assert status == 2
    assert "Visual C++" in errors


@pytest.mark.parametrize(("machine", "version"), [("x86_64", "15.1"), ("arm64", "13.6")])
def test_an_unsupported_mac_is_refused_before_anything_is_installed(monkeypatch, tmp_path, machine, version):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    environment = importlib.import_module("environment")
    monkeypatch.setattr(environment, "FOLDER", tmp_path)
    monkeypatch.setattr(environment, "platform", SimpleNamespace(machine=lambda: machine, mac_ver=lambda: (version,)))
    monkeypatch.setattr(environment, "subprocess", None)
    monkeypatch.setattr(sys, "platform", "darwin")
    with pytest.raises(SystemExit, match="Apple silicon"):
        environment.prepare()


@pytest.mark.parametrize(("mode", "offered"), [("WORKING", ["motion.json"]), ("PRESENTING", [])])
def test_the_macs_save_dialog_gets_a_name_and_is_not_used_behind_a_full_screen(
    user, monkeypatch, tmp_path, mode, offered
):
    from viewer.ui.context import Mode
    from viewer.ui.dialogs import file_chooser

    monkeypatch.delenv("GIMBAL_LAB_FILE_DIALOG")
    monkeypatch.setattr(file_chooser, "sys", SimpleNamespace(platform="darwin"))
    native = MagicMock()
    monkeypatch.setattr(file_chooser, "native", native)
    user.ui.mode = Mode[mode]
    file_chooser.ask_to_save(user.ui, "Save", tmp_path / "motion.json", print)
    assert [save_call.args[1] for save_call in native.save_file.call_args_list] == offered


@pytest.mark.parametrize("is_mac", [False, True])
def test_leaving_full_screen_asks_for_the_last_size_in_points(monkeypatch, is_mac):
    monkeypatch.setattr(os_workarounds, "is_mac", lambda: is_mac)
    monkeypatch.setattr(os_workarounds, "monitor_of", lambda _: "second")
    monkeypatch.setattr(full_screen, "_is_maximised", lambda _: False)
    window = MagicMock(["get_framebuffer_size", "set_fullscreen", "set_size"], scale=2)
    window.get_framebuffer_size.return_value = 2600, 1400
    switch = full_screen.FullScreen(window)
    switch.toggle()
    window.set_fullscreen.assert_called_with(True, "second")
    switch.toggle()
    expected_call = call.set_fullscreen(False, width=1300, height=700) if is_mac else call.set_size(1300, 700)
    assert window.mock_calls[-1] == expected_call
