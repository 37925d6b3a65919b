"""Figures as text, rounded to the safe side: what is allowed goes down, what is needed goes up."""

from anchorlog.units import kn_to_kg, round_down


def down(value: float, decimals: int = 2) -> str:
    return f"{round_down(value, decimals):.{decimals}f}"


def up(value: float, decimals: int = 2) -> str:
    return f"{0.0 - round_down(-value, decimals):.{decimals}f}"


def allowed_force(force_kn: float) -> str:
    return f"{down(force_kn)} kN ({down(kn_to_kg(force_kn), 0)} kg)"


def needed_force(force_kn: float) -> str:
    return f"{up(force_kn)} kN ({up(kn_to_kg(force_kn), 0)} kg)"


def degrees(angle_deg: float) -> str:
    return f"{round(angle_deg, 1):g}°"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def some_of(names: list[str], most: int = 3) -> str:
    """The first few names, and how many more there are."""
    names = [name if len(name) <= 50 else name[:49] + "…" for name in names]
    if len(names) <= most + 1:
        return "; ".join(names)
    return f"{'; '.join(names[:most])} and {len(names) - most} more"


def clipped(text: str, most_chars: int) -> str:
    return text if len(text) <= most_chars else text[: most_chars - 3] + "..."
