"""Safety and temperature factors (FKM 2012, 3.5 and 4.5). Temperatures in °C."""

from math import sqrt

from fatigue.ledger import Ledger
from fatigue.strength import Strength
from fatigue.validation import FatigueError

_COLUMN = {"severe": 0, "medium": 1, "minor": 2}
_FRACTURE = {"high": (2.0, 1.85, 1.75), "low": (1.8, 1.7, 1.6)}
_YIELD = {"high": (1.5, 1.4, 1.3), "low": (1.35, 1.25, 1.2)}
_FATIGUE = {False: (1.5, 1.4, 1.3), True: (1.35, 1.25, 1.2)}

# Lowest valid, start of creep, highest valid.
_TEMPERATURES = {
    "steel": (-40, 350, 500),
    "cast-steel": (-40, 350, 500),
    "cast-iron": (-25, 350, 500),
    "aluminium": (-25, 100, 200),
}
# Loss of strength: fatigue, static.
_LINEAR_LOSS = {"steel": (1.4e-3, 1.7e-3), "cast-steel": (1.2e-3, 1.5e-3)}
_IRON_LOSS = {
    "nodular-cast-iron": (1.6, 2.4),
    "malleable-cast-iron": (1.3, 2.0),
    "grey-cast-iron": (1.0, 1.6),
}


def _temperature_factor(strength: Strength, ledger: Ledger, *, static: bool) -> float:
    material, temperature = strength.material, strength.settings.temperature
    key = "static_temperature_factor" if static else "temperature_factor"
    family = material.constants.family
    lowest, _, highest = _TEMPERATURES[family]
    outside = f"{temperature:g} °C is outside the guideline's {lowest} to {highest} °C"
    if not lowest <= temperature <= highest:
        say = ledger.warn if key in ledger.overrides else ledger.doubt
        say(
            f"{outside}; brittle fracture and creep are not assessed. Show the material's fitness "
            f"by other means, and override {key} with its value."
        )
    start = 50 if family == "aluminium" else 60 if material.fine_grained else 100
    terms = {"T": temperature}
    if temperature <= start or key in ledger.overrides:
        return ledger(key, 1.0, f"{{T}} ≤ {start}", terms, confirmation="second-hand")
    if temperature > highest:
        raise FatigueError(f"temperature: {outside}; override {key} with a tested value")
    if material.group == "stainless-steel":
        raise FatigueError(
            f"temperature: the guideline has no factor for stainless steel above 100 °C; "
            f"override {key} with a tested value"
        )
    if static:
        ledger.relies_on("the static temperature factor")
    if family == "cast-iron":
        loss = _IRON_LOSS[material.group][static]
        return ledger(key, 1 - loss * (temperature / 1e3) ** 2, f"1 − {loss}·({{T}}/1000)^2", terms)
    if family == "aluminium":
        loss = (1.2e-3, 4.5e-3)[static]
    elif material.fine_grained:
        loss, start = (1.0e-3, 1.2e-3)[static], 0
    else:
        loss = _LINEAR_LOSS[family][static]
    return ledger(key, 1 - loss * (temperature - start), f"1 − {loss}·({{T}} − {start})", terms)


def _common_factors(strength: Strength, ledger: Ledger) -> tuple[float, float, float]:
    """j_S, j_G and Δj."""
    material, tested = strength.material, strength.settings.casting_tested
    load = ledger("load_factor", 1.0, "loads assumed on the safe side")
    if not material.constants.cast:
        casting = ledger("casting_factor", 1.0, "not cast")
        allowance = ledger("ductility_allowance", 0.0, "not cast", confirmation="second-hand")
        return load, casting, allowance
    casting = ledger("casting_factor", 1.25 if tested else 1.4, "tested" if tested else "untested")
    elongation = 0 if material.group == "grey-cast-iron" else material.elongation
    if elongation is None and "ductility_allowance" not in ledger.overrides:
        ledger.warn("No elongation is given: the casting counts as brittle, which adds Δj = 0.5.")
    elif (elongation or 0) < 12.5:
        ledger.relies_on("the allowance Δj for castings of low ductility", "ductility_allowance")
    allowance = max(0.0, 0.5 - sqrt((elongation or 0) / 50))
    text, terms = "max(0, 0.5 − √({A_5}/50))", {"A_5": elongation or 0}
    return load, casting, ledger("ductility_allowance", allowance, text, terms)


def _creep_factor(strength: Strength, ledger: Ledger) -> float | None:
    family, temperature = strength.material.constants.family, strength.settings.temperature
    if "creep_factor" in ledger.overrides:
        return ledger("creep_factor", 1.0)
    if temperature > _TEMPERATURES[family][1]:
        raise FatigueError(
            f"temperature: {strength.material.name} creeps at {temperature:g} °C; override "
            "creep_factor with its creep strength divided by its strength at 20 °C"
        )
    if family == "aluminium" and temperature > 50:
        ledger.doubt(
            "Aluminium may creep above 50 °C. Override creep_factor with its creep strength "
            "divided by its strength at 20 °C, or with 1 if no load lasts."
        )
    return None


def static_safety(strength: Strength, ledger: Ledger) -> float:
    """j_ges, temperature included."""
    settings, key = strength.settings, "static_safety_factor"
    if key in ledger.overrides:
        return ledger(key, 1.0)
    heat = _temperature_factor(strength, ledger, static=True)
    creep = _creep_factor(strength, ledger)
    if settings.static_factor is not None:
        total = settings.static_factor / min(heat, creep or heat)
        text = "{j}/{K_T}" if creep is None else "{j}/min({K_T}, {K_Tt})"
        return ledger(key, total, text, {"j": settings.static_factor}, confirmation="input")
    load, casting, allowance = _common_factors(strength, ledger)
    column, likely = _COLUMN[settings.consequences], settings.load_probability
    case = f"{settings.consequences} consequences, {likely} probability of the load"
    fracture = ledger("fracture_safety_factor", _FRACTURE[likely][column], case)
    yielding = ledger("yield_safety_factor", _YIELD[likely][column], case)
    ratio = strength.yielding / strength.tensile
    worst, text = max(fracture * ratio, yielding) / heat, "{j_m}·{R_p}/({R_m}·{K_T}), {j_p}/{K_T}"
    if creep is not None:
        worst = max(worst, yielding * ratio / creep, 1 / creep)
        text += ", {j_p}·{R_p}/({R_m}·{K_Tt}), 1/{K_Tt}"
    return ledger(
        key, load * (casting * worst + allowance), "{j_S}·({j_G}·max(" + text + ") + {Δj})"
    )


def fatigue_safety(strength: Strength, ledger: Ledger) -> float:
    """j_D, temperature included."""
    settings, key = strength.settings, "fatigue_safety_factor"
    if key in ledger.overrides:
        return ledger(key, 1.0)
    heat = _temperature_factor(strength, ledger, static=False)
    if (given := settings.fatigue_factor) is not None:
        return ledger(key, given / heat, "{j}/{K_T,D}", {"j": given}, confirmation="input")
    load, casting, allowance = _common_factors(strength, ledger)
    inspection = "regular" if settings.inspected else "no regular"
    basic = ledger(
        "material_safety_factor",
        _FATIGUE[settings.inspected][_COLUMN[settings.consequences]],
        f"{settings.consequences} consequences, {inspection} inspection",
    )
    total = load * (basic * casting + allowance) / heat
    return ledger(key, total, "{j_S}·({j_F}·{j_G} + {Δj})/{K_T,D}")
