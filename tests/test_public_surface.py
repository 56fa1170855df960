"""What users may rely on. Lines are added to public_surface.txt, never changed or removed."""

import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import typer

import bci_app
from bci_app.analysis.scores import Summary
from bci_app.cli.app import app
from bci_app.core.outcome import Outcome
from bci_app.core.plugins import installed
from bci_app.core.presets import shipped
from bci_app.recording import run_info
from scripts import settings_page

PINNED = Path(__file__).with_name("public_surface.txt")


def surface():
    for name, command in typer.main.get_command(app).commands.items():
        options = [option for p in command.params for option in p.opts if option.startswith("--")]
        yield from (f"bci {name} {option}".strip() for option in ["", *options])
    for kind in ("preset", "rig"):
        yield from (f"{kind} {name}" for name in shipped(kind))
    yield from (f"decoder {name}" for name in installed("decoder"))
    for title, columns in settings_page.sections():
        for name, section in columns.items():
            yield from (f"setting {title}.{key} ({name})" for key in type(section).model_fields)
    for header in (run_info.MARKERS, run_info.EVIDENCE, run_info.DECISIONS):
        yield f"stream {header.name} {header.type} {header.channel_count} {header.format}"
    yield from (f"json trials.{field.name}" for field in fields(Outcome))
    yield from (f"json summary.{field.name}" for field in fields(Summary))
    for name in bci_app.__all__:
        yield f"python {name}"
        exported = getattr(bci_app, name)
        if isinstance(exported, type):
            members = {*vars(exported), *vars(exported).get("__annotations__", ())}
            public = (m for m in members if not m.startswith(("_", "model_")))
            yield from (f"python {name}.{member}" for member in public)


def test_the_public_surface_is_the_pinned_one():
    assert set(surface()) == set(PINNED.read_text().splitlines())


def test_the_settings_page_is_up_to_date_and_describes_everything():
    assert settings_page.PAGE.read_text(encoding="utf-8") == settings_page.page()
    assert "| None |" not in settings_page.page()


def test_help_imports_nothing_heavy():
    code = "import sys, bci_app.cli.app; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pydantic", "pylsl", "yaml"} & set(loaded)
