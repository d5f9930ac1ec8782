"""The method, formulas and constants, in enough detail to repeat the calculation."""

from collections.abc import Iterator

from pipedesk import __version__
from pipedesk.hydraulics.residuals import HEAD_TOLERANCE
from pipedesk.model import units
from pipedesk.model.elements import Junction, Pipe, Pump
from pipedesk.model.fields import Field
from pipedesk.model.friction_factor import LAMINAR_LIMIT, ROUND_LAMINAR, TURBULENT_LIMIT
from pipedesk.model.settings import project_fields
from pipedesk.model.settings.project import FORMULA_NAMES, FRICTION_NAMES, FrictionLaw, Options
from pipedesk.report import columns
from pipedesk.report.content import Block, Paragraph
from pipedesk.report.subject import Subject

FRICTION_FORMULAS: dict[FrictionLaw, str] = {
    "colebrook-white": "1/√f = −2 log₁₀( k/(3.7 D) + 2.51/(Re √f) )",
    "swamee-jain": "1/√f = −2 log₁₀( k/(3.7 D) + 5.74/Re^0.9 )",
    "haaland": "1/√f = −1.8 log₁₀( (k/(3.7 D))^1.11 + 6.9/Re )",
    "barr": "1/√f = −2 log₁₀( k/(3.7 D) + 5.1286/Re^0.89 )",
    "blasius": "f = 0.3164/Re^0.25",
    "fully-rough": "1/√f = −2 log₁₀( k/(3.7 D) )",
}
_METHODS = {
    "gradient": "Flows and heads are found together by the gradient method (Todini and Pilati)",
    "hardy-cross": "Flows are corrected one loop at a time by the Hardy Cross method",
    "hardy-cross-simultaneous": "All loops are corrected at once by the simultaneous Hardy Cross method",
    "nodal": "Heads are corrected at the junctions by the nodal method (Cornish)",
    "least-squares": "Flows and heads are found by the method of least squares",
}
_FULL_LABELS = {
    "Viscosity": "Kinematic viscosity",
    "Vapour pressure": "Vapour pressure, absolute",
    "Pump efficiency": "Pump efficiency, where a pump has none",
}


def blocks(subject: Subject) -> Iterator[Block]:
    yield Paragraph(
        f"{_METHODS[subject.result.method]}, so that the flows "
        "balance at every junction and every link obeys its loss law. The fluid is incompressible and the "
        "pipes run full; surge is not considered. A node’s head is its total head, and its pressure is the "
        "gauge pressure of that head above its elevation, with no velocity head taken off. Flow is positive "
        "from a link’s first node to its second."
    )
    if subject.is_a_run:
        yield Paragraph(
            "The run is a series of steady states. Tank levels are carried from each to the next, and a step "
            "is cut short when a control acts, a pattern changes, or a tank fills or empties."
        )
    pipes = subject.all_of(Pipe)
    forms = {pipe.loss_form for pipe in pipes}
    if "roughness" in forms or not forms:
        yield from _friction(subject.settings.options)
    if "friction_factor" in forms:
        yield Paragraph("A pipe that is given a Darcy friction factor f has that f at every flow:")
        yield Paragraph("h = f · (L/D) · V²/(2g)", "formula")
    if "resistance" in forms:
        yield Paragraph(
            "A pipe that is given a resistance r and an exponent n loses the head below, and no more. It has "
            "a velocity only if it is also given a diameter, and a gradient only if it is given a length."
        )
        yield Paragraph("h = r · Qⁿ", "formula")
    if any(pipe.total_minor_loss or pipe.total_equivalent_diameters for pipe in pipes):
        yield Paragraph(
            "Fittings add the loss below. K is their loss coefficient, L/D their equivalent length in "
            "diameters, and fT Crane’s friction factor, that of clean steel of the same bore. For an extra "
            "L/D that is given for a pipe itself, fT is that pipe’s own in fully rough flow, or its given f."
        )
        yield Paragraph("h = (K + fT · L/D) · V²/(2g)", "formula")
    if any(pipe.sides for pipe in pipes):
        yield Paragraph(
            "In a rectangular duct D is the hydraulic diameter, and laminar friction is that of its shape."
        )
    yield columns.facts("Constants and settings", _constants(subject))


def _friction(options: Options) -> Iterator[Block]:
    opening = f"Friction in pipes follows the {FORMULA_NAMES[options.headloss]} formula"
    if options.headloss == "hazen-williams":
        law = options.hazen_williams
        yield Paragraph(f"{opening}, with h, L and D in metres and Q in m³/s:")
        formula = f"{law.coefficient:.7g} · L · (Q/C)^{law.flow_exponent:.7g} / D^{law.diameter_exponent:.7g}"
        yield Paragraph(f"h = {formula}", "formula")
    elif options.headloss == "chezy-manning":
        manning = options.manning
        yield Paragraph(f"{opening}, in metres and m/s, where R is the hydraulic radius:")
        formula = f"L · (n V/{manning.coefficient:.7g})² / R^{manning.radius_exponent:.7g}"
        yield Paragraph(f"h = {formula}", "formula")
    else:
        yield Paragraph(f"{opening}, with the {FRICTION_NAMES[options.friction]} law for turbulent flow:")
        yield Paragraph("h = f · (L/D) · V²/(2g),   Re = V D/ν", "formula")
        yield Paragraph(FRICTION_FORMULAS[options.friction], "formula")
        yield Paragraph(
            f"Flow is laminar up to Re = {LAMINAR_LIMIT:g}, with f = {ROUND_LAMINAR:g}/Re. "
            f"From there to Re = {TURBULENT_LIMIT:g}, f follows the cubic that joins the two laws."
        )


def _constants(subject: Subject) -> Iterator[tuple[str, str]]:
    settings, fluid = subject.settings, subject.settings.fluid

    def stated(*fields: Field, prefix: str = "") -> Iterator[tuple[str, str]]:
        for field in fields:
            if (value := field.read(settings)) is not None and field.applies(settings.options):
                text = field.text(value, settings)
                label = prefix + field.label.lower() if prefix else _FULL_LABELS.get(field.label, field.label)
                yield label, text.removesuffix(" h") if field.quantity is units.TIME else text

    if fluid.name:
        at = fluid.temperature and units.temperature_text(
            fluid.temperature, settings.shown_units, with_unit=True
        )
        yield "Fluid", f"{fluid.name} at {at}" if at else fluid.name
    yield from stated(*project_fields.FLUID_FIELDS)
    is_driven = settings.options.pressure_driven
    yield "Demands", "Depend on the pressure" if is_driven else "Fixed, whatever the pressure"
    yield from stated(*project_fields.PRESSURE_DRIVEN_FIELDS, prefix="Demands: ")
    yield from stated(project_fields.MULTIPLIER, prefix="Demand ")
    if any(junction.emitter for junction in subject.all_of(Junction)):
        yield from stated(project_fields.EMITTER_EXPONENT)
    if subject.is_a_run:
        yield from (each for each in stated(*project_fields.TIME_FIELDS) if each[1] != "0:00")
    if subject.all_of(Pump):
        yield from stated(*project_fields.ENERGY_FIELDS[: 3 if subject.is_a_run else 1])
    yield "Greatest head error allowed", f"{units.significant(1000 * HEAD_TOLERANCE, 3, trim=True)} mm"
    yield "Method", subject.method_name
    yield "Model", subject.order.name
    yield "Program", f"PipeDesk {__version__}"
