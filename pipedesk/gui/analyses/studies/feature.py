"""Puts each study in the Design menu. Its dialog is imported when first wanted, to keep the start quick."""

from functools import cache
from importlib import import_module
from typing import Any

from pipedesk.gui.shell.actions import Action
from pipedesk.gui.shell.context import Context


def add_studies(context: Context) -> None:
    @cache
    def dialog(module: str, name: str) -> Any:
        return getattr(import_module(f"pipedesk.gui.analyses.studies.{module}"), name)(context)

    context.actions.add(
        Action(
            "study.sizing",
            "&Least-Cost Sizing…",
            lambda: dialog("sizing_dialog", "SizingDialog").open_beside(),
        ),
        Action(
            "study.fire_flow",
            "&Fire Flow…",
            lambda: dialog("fire_flow_and_outages", "FireFlowDialog").open_beside(),
        ),
        Action(
            "study.outages",
            "Pipe &Outages…",
            lambda: dialog("fire_flow_and_outages", "OutagesDialog").open_beside(),
        ),
    )
