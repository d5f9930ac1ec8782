"""Fittings, by Crane's method (Technical Paper 410): each has a K, or a length in pipe diameters."""

from functools import cache

from pipedesk.model.elements import Fitting

# Crane's that the fluids library does not have in this form.
_LENGTHS = {
    "Elbow, 90°": 30.0,
    "Elbow, 45°": 16.0,
    "Return bend, 180°": 50.0,
    "Tee, straight through": 20.0,
    "Tee, through the branch": 60.0,
}
_RATIOS = (1.25, 1.5, 2.0)


@cache
def standard_fittings() -> dict[str, Fitting]:
    from fluids import fittings as crane

    bore = 0.1  # m; it cancels out

    def length(k: float, diameter: float = bore) -> float:
        return float(k / crane.ft_Crane(diameter))

    losses = {
        "Entrance, sharp": crane.entrance_sharp("Crane"),
        "Entrance, projecting": crane.entrance_distance(bore, method="Crane"),
        "Entrance, well rounded": crane.entrance_rounded(bore, 0.15 * bore, method="Crane"),
        "Exit": crane.exit_normal(),
    }
    lengths = _LENGTHS | {
        "Elbow, 90°, long radius": length(crane.bend_rounded_Crane(bore, 90, bend_diameters=1.5)),
        "Gate valve": length(crane.K_gate_valve_Crane(bore, bore, 0)),
        "Globe valve": length(crane.K_globe_valve_Crane(bore, bore)),
        "Angle valve": length(crane.K_angle_valve_Crane(bore, bore)),
        "Ball valve": length(crane.K_ball_valve_Crane(bore, bore, 0)),
        "Butterfly valve, to DN 200": length(crane.K_butterfly_valve_Crane(0.1), 0.1),
        "Butterfly valve, DN 250 to 350": length(crane.K_butterfly_valve_Crane(0.3), 0.3),
        "Butterfly valve, from DN 400": length(crane.K_butterfly_valve_Crane(0.5), 0.5),
        "Check valve, swing": length(crane.K_swing_check_valve_Crane(bore)),
        "Check valve, lift": length(crane.K_lift_check_valve_Crane(bore, bore, angled=False)),
    }
    # These are counted on the smaller pipe, whose velocity their K goes with.
    changes = {
        f"Reducer, 30°, from {x:g} × this bore": crane.contraction_conical_Crane(x, 1, angle=30)
        for x in _RATIOS
    }
    changes |= {
        f"Sudden contraction from {x:g} × this bore": crane.contraction_conical_Crane(x, 1, angle=180)
        for x in _RATIOS
    }
    changes |= {f"Sudden enlargement to {x:g} × this bore": crane.diffuser_sharp(1, x) for x in _RATIOS}
    fittings = [Fitting(name=name, minor_loss=round(k, 3)) for name, k in losses.items()]
    fittings += [Fitting(name=name, equivalent_diameters=float(round(x))) for name, x in lengths.items()]
    fittings += [Fitting(name=name, minor_loss=round(k, 3)) for name, k in changes.items()]
    return {fitting.name: fitting for fitting in fittings}
