"""How much to clean: one choice, in which each step includes those before it."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterBoolean, QgsProcessingParameterDefinition, QgsProcessingParameterEnum

from .base import Algorithm
from .dialogs import DesignerChoice, use_widget
from .job import Job
from .ladder import CHOICE, FLAG, SWITCHES
from .parameters import decimal
from .translation import tr


def add_cleaning(algorithm: Algorithm, default: int = FLAG, *, advanced: bool = False) -> None:
    steps = [
        tr("Flag slips: changes no measurement"),
        tr("Repair: for reference stations and open sky"),
        tr("Repair and clear flags: if the receiver flags too often"),
        tr("Prune: for rovers, and near trees or buildings"),
    ]
    choice = QgsProcessingParameterEnum(CHOICE, tr("Cleaning"), steps, defaultValue=default, optional=True)
    use_widget(choice, DesignerChoice)
    algorithm.add(
        choice,
        tr(
            "Each step includes those before it. A flag makes RTKLIB restart an ambiguity. Repair corrects a slip "
            "whose size is certain, so that no restart is needed. Clearing drops the receiver's own flags where no "
            "slip happened. Pruning also removes bad measurements, such as reflected signals and very short arcs."
        ),
        advanced=advanced,
    )
    algorithm.add(
        decimal("SENSITIVITY", tr("Sensitivity"), 1.0, 0.1, 10.0),
        tr("Above 1 finds more slips, and also flags more good measurements. Below 1 does the opposite."),
        advanced=True,
    )


def add_earlier_switches(algorithm: Algorithm) -> None:
    """Scripts and stored models may still set these. Messages name the steps by their titles."""
    titles = {"REPAIR": tr("Repair"), "CLEAR_FLAGS": tr("Repair and clear flags"), "PRUNE": tr("Prune")}
    for name, title in titles.items():
        switch = QgsProcessingParameterBoolean(name, title, False, optional=True)
        switch.setFlags(switch.flags() | QgsProcessingParameterDefinition.Flag.FlagHidden)
        algorithm.add(switch, tr("The same as this step of “Cleaning”."))


def read_cleaning(job: Job) -> dict[str, Any]:
    step = job.choice(CHOICE)
    switches = {name.lower(): step >= its_step or job.flag(name) for name, its_step in SWITCHES.items()}
    return {**switches, "sensitivity": job.number("SENSITIVITY")}
