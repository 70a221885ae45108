"""A scene's settings: one dataclass that gives both the widgets and `--set`."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from ..engine.core import checks
from ..engine.core.color import parse_color
from ..engine.core.errors import unknown

T = TypeVar("T")

_BOOLEANS = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(("false", "no", "off", "0"), False)


@dataclass(frozen=True)
class Setting:
    name: str
    kind: type
    low: float | None = None
    high: float | None = None
    choices: tuple[str, ...] = ()
    live: bool = False
    help: str = ""
    label: str = ""
    log: bool = False
    color: bool = False
    when: Mapping[str, tuple[Any, ...]] = dataclasses.field(default_factory=dict)
    listed: bool = False
    """Whether its choices all show at once, and not in a drop-down list."""
    slider_end: str = ""
    """An attribute of the settings that says where the slider ends now, if that changes."""

    def checked(self, value: Any) -> Any:
        low = -checks.LARGEST if self.low is None else self.low
        high = checks.LARGEST if self.high is None else self.high
        if self.choices:
            return checks.choice(self.name, value, self.choices)
        if self.color:
            return "#{:02x}{:02x}{:02x}".format(*(round(255 * part) for part in parse_color(self.name, value)))
        if self.kind is int:
            return checks.integer(self.name, value, int(low), int(high))
        if self.kind is float:
            return checks.number(self.name, value, low, high)
        if not isinstance(value, self.kind):
            raise checks.refuse(self.name, "true or false" if self.kind is bool else "text", value)
        return value

    def parsed(self, text: str) -> Any:
        try:
            value = _BOOLEANS[text.strip().lower()] if self.kind is bool else self.kind(text)
        except (KeyError, ValueError):
            value = text
        return self.checked(value)


class SettingsType:
    """Which of a world's resources holds its scene's settings."""

    kind: type | None = None


def setting(
    default: T,
    low: float | None = None,
    high: float | None = None,
    *,
    choices: Sequence[str] = (),
    live: bool = False,
    help: str = "",
    label: str = "",
    log: bool = False,
    color: bool = False,
    when: Mapping[str, Any] | None = None,
) -> T:
    """A dataclass field with a range or choices.

    Changing it restarts the scene. If it is `live`, the scene runs on and its systems see the new value.
    `when` hides its widget unless other settings have a certain value, or one of several.
    """
    if log and (low is None or high is None or low <= 0):
        raise ValueError("a setting with log=True needs a low above 0, and a high")
    if color and not isinstance(default, str):
        raise checks.refuse("the default of a colour setting", 'a name or "#rrggbb"', default)
    wanted = {name: tuple(some) if isinstance(some, tuple | list) else (some,) for name, some in (when or {}).items()}
    details: dict[str, Any] = {"low": low, "high": high, "choices": tuple(choices), "live": live, "help": help}
    details |= {"label": label, "log": log, "color": color, "when": wanted}
    return dataclasses.field(default=default, metadata={"kinema": details})


def settings_of(kind: type | None) -> dict[str, Setting]:
    found = {}
    for field in dataclasses.fields(kind) if kind else ():
        # The annotation decides, so that `speed: float = 1` takes fractions.
        value_type = float if field.type in (float, "float") else type(field.default)
        if value_type not in (bool, int, float, str):
            raise TypeError(f"setting {field.name} needs a default that is a bool, an int, a float or a str")
        found[field.name] = Setting(field.name, value_type, **field.metadata.get("kinema", {}))
        found[field.name].checked(field.default)
    for name, values in (condition for each in found.values() for condition in each.when.items()):
        for value in values:
            find_setting(found, name).checked(value)
    return found


def find_setting(settings: Mapping[str, Setting], name: str) -> Setting:
    if name not in settings:
        raise ValueError(unknown("setting", name, settings) + ("" if settings else "; this scene has none"))
    return settings[name]
