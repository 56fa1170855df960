"""The base of all settings: frozen, strict about keys, lenient about how values are typed."""

import re
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationInfo, field_validator

from bci_app.core.electrodes import standard_name

# An electrode as a user types it, in its standard spelling where it has one.
Label = Annotated[str, AfterValidator(lambda label: standard_name(label) or label)]

_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _as_people_type_it(cls, value: Any, info: ValidationInfo) -> Any:
        return _understood(value, cls.model_fields[str(info.field_name)].annotation)


def _understood(value: Any, wanted: Any) -> Any:
    """Settings arrive as text. What the text means depends on the type that is wanted."""
    origin, arguments = get_origin(wanted), get_args(wanted)
    if origin is Annotated:
        return _understood(value, arguments[0])
    if origin in (Union, UnionType):
        if NoneType in arguments and isinstance(value, str) and _means_nothing(value):
            return None
        return _understood(value, arguments[0])
    if origin is tuple:
        if isinstance(value, str):
            value = [] if _means_nothing(value) else _items(value)
        if isinstance(value, list):
            return [_understood(item, arguments[0]) for item in value]
    if not isinstance(value, str):
        return value
    value = value.strip()
    if origin is Literal:
        return next((option for option in arguments if str(option).lower() == value.lower()), value)
    if wanted in (int, float) and _DECIMAL_COMMA.fullmatch(value):
        if _MAYBE_THOUSANDS.fullmatch(value):
            raise ValueError("the comma could mark decimals or thousands; use a point, or no mark")
        return value.replace(",", ".")
    return value


def _items(text: str) -> list[str]:
    """Those who write decimal commas separate with semicolons."""
    return text.strip("[] ").split(";" if ";" in text else ",")


def _means_nothing(text: str) -> bool:
    return text.strip().lower() in ("", "~", "null", "none")
