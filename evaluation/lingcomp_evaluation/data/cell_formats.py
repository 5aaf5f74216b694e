"""A spreadsheet's value as its cell shows it: the stored 0.15 is "15%" to whoever typed or quotes it."""

import datetime
import re
from calendar import day_name, month_name
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

_PARTS = re.compile(
    r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|AM/PM|[#?]+ [#?]+/[#?\d]+|[#0?][#0?,.]*|y+|m+|d+|h+|s+|.', re.I
)
_SECTIONS = re.compile(r'(?:"[^"]*"|\\.|[^;])+')
# Excel shows these as the computer's region has it.
_REGIONAL = {"mm-dd-yy": "yyyy-mm-dd", "m/d/yy h:mm": "yyyy-mm-dd hh:mm", "General": "yyyy-mm-dd hh:mm:ss"}
_MONTHS, _DAYS = list(month_name), list(day_name)
_ANY_SIZE = Context(prec=400, rounding=ROUND_HALF_UP)


def shown(value: object, form: str) -> str:
    """`form` is the cell's number format."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number(value, form)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}" + f":{seconds:02}" * ("s" in form)
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date(1900, 1, 1), value)
    if isinstance(value, datetime.date):
        return _date(value, _REGIONAL.get(form, form))
    return "" if value is None else str(value)


def _parts(form: str, section: int = 0) -> list[str]:
    return _PARTS.findall((_SECTIONS.findall(form) or ["General"])[section])


def _literal(part: str) -> str:
    if part.startswith("["):
        return part[2:-1].partition("-")[0] if part.startswith("[$") else ""  # a currency, or else a colour
    return {'"': part[1:-1], "\\": part[1:], "_": "", "*": ""}.get(part[0], part)


def _number(value: float, form: str) -> str:
    sections = len(_SECTIONS.findall(form))
    section = 1 if value < 0 and sections > 1 else 2 if value == 0 and sections > 2 else 0
    parts, size = _parts(form, section), Decimal(f"{abs(value):.15g}")
    size *= 100 ** parts.count("%")
    digits = [part for part in parts if part[0] in "#0?" or part.lower() == "general"]
    if len(digits) > 1 or "@" in parts:  # an exponent, a telephone number or the like
        return f"{value:.15g}"
    text = "".join(_digits(size, part) if part in digits else _literal(part) for part in parts).strip()
    return "-" + text if value < 0 and not section else text


def _digits(size: Decimal, pattern: str) -> str:
    if pattern.lower() == "general":
        return f"{size.normalize():f}"
    if "/" in pattern:
        whole, part = divmod(Fraction(size).limit_denominator(999), 1)
        return " ".join(str(each) for each in (whole, part) if each) or "0"
    size /= 1000 ** (len(pattern) - len(pattern.rstrip(",")))
    before, _, after = pattern.rstrip(",").partition(".")
    rounded = _ANY_SIZE.quantize(size, Decimal(10) ** -len(after))
    units, _, decimals = f"{rounded:{',' * (',' in before)}f}".partition(".")
    decimals = decimals.rstrip("0").ljust(after.count("0"), "0")
    if not size and "0" not in pattern:
        return ""
    return units.zfill(before.count("0")) + f".{decimals}" * bool(decimals)


def _date(value: datetime.date, form: str) -> str:
    moment, parts = value.timetuple(), _parts(form)
    codes = [(at, part.lower()) for at, part in enumerate(parts) if part[0] in "ymdhsYMDHS"]
    twelve = "am/pm" in form.lower()
    texts = [("AM", "PM")[moment.tm_hour >= 12] if part.lower() == "am/pm" else _literal(part) for part in parts]
    for place, (at, code) in enumerate(codes):
        around = [other[0] for _, other in codes[max(place - 1, 0) : place + 2]]
        is_minute = code in ("m", "mm") and (around[0] == "h" or around[-1] == "s")
        number = {
            "y": moment.tm_year % 100,
            "m": moment.tm_min if is_minute else moment.tm_mon,
            "d": moment.tm_mday,
            "h": (moment.tm_hour % 12 or 12) if twelve else moment.tm_hour,
            "s": moment.tm_sec,
        }[code[0]]
        name = {"y": str(moment.tm_year), "m": _MONTHS[moment.tm_mon], "d": _DAYS[moment.tm_wday]}.get(code[0])
        texts[at] = (
            f"{number:0{len(code)}}" if len(code) < 3 or not name else name[: 3 if code in ("mmm", "ddd") else None]
        )
    return "".join(texts).strip()
