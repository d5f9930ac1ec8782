"""The options of a DXF import, and the import that they ask for."""

from pipedesk.files.importer import Importer, ImportRequest, Option
from pipedesk.files.outcomes import Imported
from pipedesk.model import fields
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.settings.project import Settings
from pipedesk.model.units import LENGTH, SI

_LAYER = Option("--layer", "NAME", "default: all that are switched on")
_UNIT = Option("--drawing-unit", "UNIT", "such as mm or ft; default: the drawing’s own")
_TOLERANCE = Option("--tolerance", "LENGTH", "join ends that are this close")
_DIAMETER = Option("--diameter", "LENGTH", 'of the new pipes, as in "100 mm"')


def _run(request: ImportRequest) -> tuple[Network, Imported]:
    from pipedesk.files.dxf.contents import DRAWING_UNITS
    from pipedesk.files.dxf.lines_to_pipes import TOLERANCE, Tracing, import_drawing
    from pipedesk.files.dxf.reader import read_drawing

    if (unit := request.value(_UNIT)) not in (None, *DRAWING_UNITS):
        raise BadValue(f"{_UNIT.flag} must be one of {', '.join(DRAWING_UNITS)}.")
    sizes = _length(request, _TOLERANCE, TOLERANCE), _length(request, _DIAMETER, fields.DIAMETER)
    drawing = read_drawing(request.paths[0])
    if show := request.show:
        show(f"{drawing.path.name}: in {drawing.unit or 'no stated unit'}")
        for layer in drawing.layers:
            show(f"  {layer.name:24} {len(layer.lines):7,} lines{'' if layer.visible else ', switched off'}")
    network = request.network(unit or drawing.unit)
    return network, import_drawing(drawing, network, Tracing(request.options.get(_LAYER), unit, *sizes))


def _length(request: ImportRequest, option: Option, field: fields.Field) -> float | None:
    """A bare number is in metres."""
    if (text := request.value(option)) is None:
        return None
    value = parse_value(text, LENGTH, SI)
    if objection := field.objection(value, Settings()):
        raise BadValue(f"{option.flag} {objection}.")
    if field is fields.DIAMETER and value >= 10:
        raise BadValue(f'{option.flag} {text} is in metres. Give its unit, as in "100 mm".')
    return value


DXF_IMPORTER = Importer("Pipes from &DXF…", "drawing", _run, (_LAYER, _UNIT, _TOLERANCE, _DIAMETER))
