"""Which steps of cleaning to take."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

# As a config gives it: auto, null, or steps by name.
Setting = str | bool | Mapping[str, bool | float | str] | None
DROP, FLAT, UNNAMED, RELATIVE = "drop", "flat", "unnamed", "relative"


@dataclass(frozen=True)
class Steps:
    """`mains` may be a frequency. docs/cleaning.md has the words that the others may be."""

    mains: bool | float = True
    bad_channels: bool | str = True
    eyes: bool | str = True
    reject: bool | str = True

    @classmethod
    def of(cls, setting: Setting) -> "Steps | None":
        """Steps that are not named are off, unless the setting only turns steps off."""
        if not isinstance(setting, Mapping):
            return cls() if setting else None
        default = not any(setting.values())
        chosen = {field.name: setting.get(field.name, default) for field in fields(cls)}
        chosen |= {name: True for name, value in chosen.items() if value in ("auto", "interpolate")}
        return cls(**chosen) if any(chosen.values()) else None  # type: ignore[arg-type]

    def __str__(self) -> str:
        if self == Steps():
            return "auto"
        taken = {name: value for name, value in vars(self).items() if value}
        return " + ".join(name if v is True else f"{name} {v}" for name, v in taken.items())
