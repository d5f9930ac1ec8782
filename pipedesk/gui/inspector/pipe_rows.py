"""What pipes have in the inspector besides their fields: a catalogue size, a section and fittings."""

from collections.abc import Callable
from functools import partial
from typing import Any

from pipedesk.catalogue.fittings import standard_fittings
from pipedesk.catalogue.sizes import catalogue_of, resized, size_name, sizes_of
from pipedesk.gui.inspector.element_rows import ElementRows
from pipedesk.gui.inspector.resistance_rows import resistance_flow_row
from pipedesk.gui.widgets.basic import Switch
from pipedesk.model import fields, units
from pipedesk.model.arrays.lengths import pipe_lengths
from pipedesk.model.edits import properties
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.pipe_forms import LOSS_FORMS, with_exponent
from pipedesk.model.elements import Fitting
from pipedesk.model.elements.pipe import LossForm
from pipedesk.model.elements.resistance import EXPONENT
from pipedesk.model.english import listed
from pipedesk.model.errors import BadValue
from pipedesk.model.fields import Field
from pipedesk.model.network import Network
from pipedesk.model.settings.project import PipeSize


class PipeRows(ElementRows):
    def forms(self) -> list[Any]:
        are_alike = self._loss_forms() == {"roughness"} and not any(self._are_ducts())
        return [self.first] if are_alike else self.elements()

    def own_outline(self) -> object:
        settings = self.document.network.settings
        return (
            (settings.sketch, settings.catalogue, any(self._are_ducts()), self._loss_forms()),
            all(self.values("diameter")()) and (set(self.values("material")()), self._ranges_in_use()),
            [(each.name, each.minor_loss, each.equivalent_diameters) for each in self._fittings()],
        )

    def before_fields(self) -> None:
        self.form.choice(
            "Loss given by", LOSS_FORMS, self._loss_forms, partial(self.choose, properties.set_loss_form)
        )
        if "resistance" in self._loss_forms():
            return
        if all(self.values("diameter")()):
            self._size_rows()
        if self.shows_rare or any(self._are_ducts()):
            names = {False: "Round", True: "Duct"}
            self.form.choice("Section", names, self._are_ducts, self._set_section, Switch)

    def reader(self, field: Field) -> Callable[[], list[Any]]:
        return self._lengths if field is fields.LENGTH else super().reader(field)

    def edit(self, field: Field, network: Network, value: float | None) -> Change:
        if field is EXPONENT and value is not None:
            changed = (with_exponent(pipe, value, network.settings) for pipe in self.elements(network))
            return Change.putting(f"Change {field.label}", *changed)
        return super().edit(field, network, value)

    def number(self, field: Field) -> None:
        super().number(field)
        if field is EXPONENT:
            resistance_flow_row(self.form)
        settings = self.document.network.settings
        if field is fields.roughness_field(settings):
            self.form.offer(self._roughness_remark, "Use it", self._use_catalogue_roughness)
        if field is fields.LENGTH and not settings.sketch:
            names, accept = {False: "As drawn", True: "Typed"}, partial(self.choose, properties.fix_lengths)
            self.form.choice("Kind of length", names, self._typed_lengths, accept, Switch, labelled=False)
        if field is fields.LENGTH and self.single:
            self.form.note(self._length_remark)

    def after_fields(self) -> None:
        if "resistance" not in self._loss_forms():
            self._fitting_rows()
        super().after_fields()
        self.check("Check valve (no reverse flow)", "check_valve", "Change Check Valve")

    def _loss_forms(self) -> set[LossForm]:
        if not any(self.values("resistance")()) and not any(self.values("friction_factor")()):
            return {"roughness"}  # the usual case, which needs no look at each of many pipes
        return {pipe.loss_form for pipe in self.elements()}

    def _lengths(self) -> list[float]:
        """The least and the greatest."""
        network = self.document.network
        if self.count == 1:
            return list(map(network.length, self.elements()))
        lengths = pipe_lengths(network)[self.columns().chosen(self.keys, self.kind)]
        return [float(lengths.min()), float(lengths.max())] if lengths.size else []

    def _length_remark(self) -> str:
        """What a drawn length has in it that the drawing does not show."""
        network, (pipe,) = self.document.network, self.elements()
        rise = network.climb(pipe) if network.settings.options.slope_lengths else 0.0
        extras = {
            "a rise or fall of {}": rise,
            "{} under the symbol at its end": network.plan_length(pipe) - network.drawn_length(pipe),
        }
        parts = [
            words.format(units.LENGTH.with_unit(length, network.settings.shown_units))
            for words, length in extras.items()
            if length and pipe.length is None
        ]
        return f"It includes {listed(parts)}." if parts else ""

    def _catalogue_size(self) -> PipeSize | None:
        """The one that they all have, if they do."""
        materials, sizes = self.values("material")(), self.values("size")()
        if len(materials) != 1 or len(sizes) != 1 or not sizes[0]:
            return None
        return sizes_of(materials[0], self.document.network.settings).get(sizes[0])

    def _roughness_remark(self) -> str:
        settings, size = self.document.network.settings, self._catalogue_size()
        field = fields.roughness_field(settings)
        if size is None or (usual := field.read(size)) is None or self.values(field.path)() == [usual]:
            return ""
        return f"The catalogue has {field.text(usual, settings)} for {size.material}."

    def _use_catalogue_roughness(self) -> None:
        if size := self._catalogue_size():
            changed = (properties.with_size(pipe, size) for pipe in self.elements())
            self.document.apply(Change.putting("Change Roughness", *changed))

    def _typed_lengths(self) -> list[bool]:
        return [length is not None for length in self.values("length")()]

    def _are_ducts(self) -> list[bool]:
        return list(map(bool, self.values("width")()))

    def _set_section(self, rectangular: bool) -> None:
        self.document.apply(properties.set_section(self.elements(), rectangular))

    def _size_rows(self) -> None:
        """A material, its range, and a size in that. Each choice takes the nearest size that it has."""
        catalogue, materials = catalogue_of(self.document.network.settings), set(self.values("material")())
        names = {"": "None"} | {name: name for name in (*catalogue, *sorted(materials)) if name}
        self.form.choice("Material", names, self.values("material"), self._set_material)
        if not (ranges := self._ranges()):
            return
        in_use = self._ranges_in_use()
        names = {name: name for name in ranges}
        self.form.choice("Range", names, lambda: in_use, lambda name: self._take_nearest(ranges[name]))
        if len(in_use) == 1:  # a typed bore keeps this row too, so that no field moves under the mouse
            sizes = ranges.get(in_use.copy().pop() or "") or next(iter(ranges.values()))
            by_name = {size.size: size for size in sizes.values()}
            system = self.document.network.settings.shown_units
            nominals = {
                size.size: size_name(size.material, nominal, system) for nominal, size in sizes.items()
            }
            self.form.choice(
                "Size", nominals, self.values("size"), lambda name: self._take_nearest({name: by_name[name]})
            )

    def _ranges(self) -> dict[str, dict[str, PipeSize]]:
        """Those of their material, if they all have the same."""
        material, *others = self.values("material")()
        return {} if others else catalogue_of(self.document.network.settings).get(material, {})

    def _ranges_in_use(self) -> set[str | None]:
        range_of = {size.size: name for name, sizes in self._ranges().items() for size in sizes.values()}
        return {range_of.get(size) for size in self.values("size")()}

    def _set_material(self, material: str) -> None:
        if ranges := catalogue_of(self.document.network.settings).get(material):
            self._take_nearest(next(iter(ranges.values())))
        else:
            pipes = (fields.with_value(pipe, "size", "") for pipe in self.elements())
            self.document.apply(properties.set_value(pipes, "material", material, "Change Material"))

    def _take_nearest(self, sizes: dict[str, PipeSize]) -> None:
        changed = resized(self.elements(), sizes.values(), self.document.network.settings)
        self.document.apply(Change.putting("Change Size", *changed))

    def _fittings(self) -> list[Fitting]:
        """One of each name that any of the pipes has."""
        return list({each.name: each for some in self.values("fittings")() for each in some}.values())

    def _fitting_rows(self) -> None:
        for fitting in self._fittings():
            k, diameters = fitting.minor_loss, fitting.equivalent_diameters
            loss = f"K = {k:g}" if k else f"L/D = {diameters:g}"
            tip = f"How many; zero removes it. Each has {loss}."
            field = Field("count", fitting.name, units.COUNT, 0, 1e6, tip)
            self.form.number(field, partial(self._counts, fitting.name), partial(self._count, fitting))
        names = {"": "Add a fitting…"} | {name: name for name in standard_fittings()}
        self.form.choice("Fittings", names, lambda: [""], self._add_fitting)

    def _counts(self, name: str) -> list[float]:
        return [sum(each.count for each in some if each.name == name) for some in self.values("fittings")()]

    def _count(self, fitting: Fitting, network: Network, count: float | None) -> Change:
        if count is None or count < 0 or count != round(count):
            raise BadValue("Type a whole number.")
        return properties.count_fitting(self.elements(network), fitting, round(count))

    def _add_fitting(self, name: str) -> None:
        if name:
            count = max(self._counts(name)) + 1
            self.document.apply(self._count(standard_fittings()[name], self.document.network, count))
