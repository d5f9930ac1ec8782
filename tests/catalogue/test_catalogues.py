import pytest

from pipedesk.catalogue.fittings import standard_fittings
from pipedesk.catalogue.liquids import NAMES, liquid, nearest_temperature
from pipedesk.catalogue.sizes import standard_sizes
from pipedesk.model.checks.validation import settings_faults, size_faults
from pipedesk.model.settings.project import Settings
from pipedesk.model.units import US


@pytest.mark.parametrize(
    ("name", "celsius", "density", "viscosity", "vapour"),
    [
        ("Water", 20, 998.2, 1.004e-6, 2339),
        ("Water", 150, 917.0, 0.199e-6, 476_160),
        ("Sea water (35 g/kg)", 20, 1024.8, 1.05e-6, 2297),
        ("Ethanol", 20, 789.3, 1.52e-6, 5850),
        ("Mineral oil (ISO VG 46)", 40, 860, 46e-6, 0),
    ],
)
def test_liquids_agree_with_the_handbooks(name, celsius, density, viscosity, vapour):
    fluid = liquid(name, 273.15 + celsius)
    assert fluid.density == pytest.approx(density, rel=1e-3)
    assert (fluid.kinematic_viscosity, fluid.vapour_pressure) == pytest.approx((viscosity, vapour), rel=0.015)


@pytest.mark.parametrize("name", NAMES)
def test_each_liquid_is_a_thinning_liquid_over_its_whole_range(name):
    cold, hot = (liquid(name, nearest_temperature(name, kelvin)) for kelvin in (0, 5000))
    assert not [*settings_faults(Settings(fluid=cold)), *settings_faults(Settings(fluid=hot))]
    assert cold.kinematic_viscosity > hot.kinematic_viscosity
    assert cold.density > hot.density > 500


def test_a_temperature_out_of_range_is_refused_with_the_range():
    with pytest.raises(ValueError, match="from 32 °F to 572 °F"):
        liquid("Water", 260, US)


@pytest.mark.parametrize(
    ("material", "pipe_range", "nominal", "millimetres"),
    [
        ("Steel", "schedule 80", "1½ in", 1.5 * 25.4),
        ("Steel", "schedule 40", "6 in", 6.065 * 25.4),
        ("Steel", "BS 1387 medium", "DN 50", 53.1),
        ("Steel", "BS 1387 medium", "DN 15", 16.1),
        ("Copper", "type L", "1 in", 1.025 * 25.4),
        ("Copper", "type K", "2 in", 1.959 * 25.4),
        ("Copper", "EN 1057", "22 mm", 20.2),
        ("PE", "metric SDR 11", "110 mm", 90.0),
        ("PVC", "schedule 40", "2 in", 2.067 * 25.4),
        ("Ductile iron", "K9, cement lined", "DN 200", 222 - 2 * (6.3 + 3)),
    ],
)
def test_bores_are_those_of_the_standards(material, pipe_range, nominal, millimetres):
    assert standard_sizes()[material][pipe_range][nominal].diameter * 1000 == pytest.approx(
        millimetres, abs=0.06
    )


def test_every_range_is_valid_and_rises():
    for sizes in (sizes for ranges in standard_sizes().values() for sizes in ranges.values()):
        bores = [size.diameter for size in sizes.values()]
        assert bores == sorted(set(bores))
        assert not [fault for size in sizes.values() for fault in size_faults(size, Settings())]


def test_fittings_have_cranes_values():
    fittings = standard_fittings()
    assert [fittings[name].minor_loss for name in ("Entrance, sharp", "Entrance, projecting", "Exit")] == [
        0.5,
        0.78,
        1,
    ]
    assert [fittings[f"{name} valve"].equivalent_diameters for name in ("Gate", "Globe", "Ball")] == [
        8,
        340,
        3,
    ]
