"""Changes how a pipe's loss is given: by its roughness, by a fixed f, or by r in h = r·Qⁿ."""

from collections.abc import Mapping

from msgspec.structs import replace

from pipedesk.model import fields
from pipedesk.model.edits.assumed_values import accepted, with_assumed, with_given
from pipedesk.model.edits.set_aside import setting_aside, with_form_restored
from pipedesk.model.elements.pipe import LossForm, Pipe
from pipedesk.model.elements.resistance import USUAL_EXPONENT, same_number
from pipedesk.model.settings.project import Settings
from pipedesk.model.usual_values import usual_resistance, usual_roughness

LOSS_FORMS: dict[LossForm, str] = {
    "roughness": "Roughness",
    "friction_factor": "A fixed f",
    "resistance": "r, in h = r·Qⁿ",
}
_SIZED = "sized"  # what is set aside while it has only a resistance
_ROUGHNESSES = dict.fromkeys(fields.ROUGHNESS_PATHS)
# By what each is set aside under, the attributes that a form has of its own, and their blanks.
_OWN: dict[str, dict[str, object]] = {
    "roughness": {**_ROUGHNESSES},
    "friction_factor": {"friction_factor": None},
    "resistance": {"resistance": None, "exponent": USUAL_EXPONENT},
    _SIZED: {
        **dict.fromkeys(("length", "diameter", "width", "height")),
        **dict.fromkeys(("minor_loss", "equivalent_diameters", "leak_area", "leak_expansion"), 0.0),
        "material": "",
        "size": "",
        "fittings": (),
    },
}


def usual_loss(form: LossForm, settings: Settings) -> dict[str, float]:
    """The one number that a pipe of this form must have, as PipeDesk would assume it."""
    if form == "resistance":
        return {form: usual_resistance(settings)}
    if form == "friction_factor":
        return {form: 0.02}
    return {fields.roughness_field(settings).path: usual_roughness(settings)}


def in_form(pipe: Pipe, form: LossForm, settings: Settings) -> Pipe:
    """Values that were typed for that form before come back. Any others that it needs are assumed."""
    if (old := pipe.loss_form) == form:
        return pipe
    pipe = _put_aside(pipe, old)
    if form == "resistance":
        pipe = _put_aside(pipe, _SIZED)
    elif old == "resistance":
        pipe = _sized_again(pipe, settings)
    return with_form_restored(with_assumed(pipe, **usual_loss(form, settings)), form, pipe.set_aside or {})


def _put_aside(pipe: Pipe, part: str) -> Pipe:
    typed = [name for name, blank in _OWN[part].items() if getattr(pipe, name) != blank]
    return replace(with_given(pipe, **_OWN[part]), set_aside=setting_aside(pipe, part, typed) or None)


def _sized_again(pipe: Pipe, settings: Settings) -> Pipe:
    pipe = with_form_restored(pipe, _SIZED, pipe.set_aside or {})
    usual = Pipe.info.defaults(settings)
    if pipe.sides:
        pipe = accepted(replace(pipe, diameter=None), ["diameter"])
    lacking = {"diameter": not pipe.has_bore, "length": pipe.length is None}
    return with_assumed(pipe, **{name: usual[name] for name in usual if lacking.get(name)})


def with_exponent(pipe: Pipe, exponent: float, settings: Settings) -> Pipe:
    """Its r reads as it did, as someone who copies r and then n from a book expects."""
    assert pipe.resistance is not None
    resistance = same_number(pipe.resistance, pipe.exponent, exponent, settings.shown_units)
    return with_given(replace(pipe, resistance=resistance), exponent=exponent)


def preset_form(values: Mapping[str, object]) -> LossForm | None:
    """The form that the Pipe tool's preset asks for. None leaves it to the pipe's neighbour."""
    if "resistance" in values:
        return "resistance"
    if "friction_factor" in values:
        return "friction_factor"
    return "roughness" if values.keys() & {"diameter", *_ROUGHNESSES} else None
