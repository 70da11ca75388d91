"""Names the slip in a line that is not valid TOML, and shows the line corrected.

A correction is offered only if the corrected line is valid.
"""

import re
import tomllib
from collections.abc import Callable, Iterator
from typing import NamedTuple

_TEXT_OR_COMMENT = re.compile(r"""("(?:[^"\\]|\\.)*"|(?<!\w)'[^']*'|#.*)""")
_BARE_VALUE = re.compile(r"(?<=[=\[,])(\s*)([^\s\"'\[\]{},=#][^\"\[\]{},=#]*?)(\s*)(?=[,\]}#]|$)")
_LONGEST_TABLE = 30  # lines


class Slip(NamedTuple):
    cause: str
    mend: Callable[[str], str]


def _outside_text(pattern: str, replacement: str | Callable[[re.Match[str]], str]) -> Callable[[str], str]:
    def mend(line: str) -> str:
        pieces = _TEXT_OR_COMMENT.split(line)
        pieces[::2] = [re.sub(pattern, replacement, piece) for piece in pieces[::2]]
        return "".join(pieces)

    return mend


def _is_valid(text: str) -> bool:
    try:
        tomllib.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def _with_plain_key(line: str) -> str:
    key, equals, value = line.partition("=")
    plain = re.sub(r"\s+", "_", re.sub(r"['’′]", "", key.strip()))
    return f"{plain} ={value}" if equals and not line.startswith(("[", '"')) and plain != key.strip() else line


def _with_quoted_key(line: str) -> str:
    key, equals, value = line.partition("=")
    return f'"{key.strip()}" ={value}' if equals and key.strip().isidentifier() and not key.isascii() else line


def _with_quotes(line: str) -> str:
    def quoted(found: re.Match[str]) -> str:
        return found[0] if _is_valid(f"v = {found[2]}") else f'{found[1]}"{found[2]}"{found[3]}'

    key, equals, value = line.partition("=")
    whole, comment = re.fullmatch(r"\s*(.*?)(\s*#.*)?", value, re.S).groups("")  # type: ignore[union-attr]
    if not equals or not whole or whole[0] in "\"'" or _is_valid(f"v = {whole}"):
        return line
    if whole[0] in "[{":
        return key + _outside_text(_BARE_VALUE.pattern, quoted)(equals + value)
    return f'{key}= "{whole}"{comment}'


def _with_decimal_points(line: str) -> str:
    """Among commas that part items, only one that is tight between digits, beside wider ones, is a decimal mark."""
    is_list = "[" in line.partition("=")[2] and not re.search(r";|, ", line)
    return line if is_list else _outside_text(r"(?<![\d.,])(\d+),(\d+)(?![\d.]|,\d)", r"\1.\2")(line)


def _closed(line: str) -> str:
    bare = _TEXT_OR_COMMENT.sub("", line)
    if bare.count('"') % 2:
        return line + '"'
    unclosed = [bracket for bracket, close in ("[]", "{}") for _ in range(bare.count(bracket) - bare.count(close))]
    return line + "".join({"[": "]", "{": " }"}[bracket] for bracket in unclosed)


_SLIPS = (
    Slip(
        "TOML takes straight quotes, not a word processor's curly ones",
        lambda line: re.sub("[“”„]|(?<!\\w)‘|’(?!\\w)", '"', line),
    ),
    Slip("A key and its value are joined by =", lambda line: re.sub(r"^(\w+)\s*(?::=?|==)\s*", r"\1 = ", line)),
    Slip("In braces, a key and its value are joined by =", _outside_text(r"([{,]\s*\w+)\s*:", r"\1 =")),
    Slip("A comment starts with #", _outside_text(r"(^|\s)//|^;", r"\1#")),
    Slip("A key holds only letters, digits and _", _with_plain_key),
    Slip("A key with other letters than a to z needs quotes", _with_quoted_key),
    Slip(
        "A backslash starts an escape, so a path takes /",
        lambda line: line if _is_valid(line) else re.sub(r"\\+", "/", line),
    ),
    Slip("A minus sign is the keyboard's -", _outside_text("[−–]", "-")),
    Slip(
        "Thousands are not grouped",
        _outside_text(r"\b\d{1,3}(?:([., ])\d{3})(?:\1\d{3})+\b(?![.,]?\d)", lambda m: m[0].replace(m[1], "")),
    ),
    Slip("Decimals take a point, not a comma", _with_decimal_points),
    Slip("Items are parted by commas, not semicolons", _outside_text(r";(?!\s*$)", ",")),
    Slip("A line ends with its value", _outside_text(r"(?<=.)[;,]\s*$", "")),
    Slip(
        "A point has a digit on each side",
        _outside_text(
            r"(?<![\w.])\.(?=\d)|(?<=\d)\.(?![\w.])",
            lambda m: "0." if m.string[m.end() : m.end() + 1].isdigit() else ".0",
        ),
    ),
    Slip("A number has no zero in front", _outside_text(r"(?<![\w.+-])0+(?=\d)", "")),
    Slip("true and false are in lower case", _outside_text(r"\b(True|False|TRUE|FALSE)\b", lambda m: m[0].lower())),
    Slip(
        "A list goes in square brackets", lambda line: re.sub(r"=\s*\(?((?:[-\d.e]+, +)+[-\d.e]+)\)?$", r"= [\1]", line)
    ),
    Slip("No comma comes before a closing brace", _outside_text(r",\s*}", " }")),
    Slip("Items are parted by commas", _outside_text(r"(?<=\d) +(?=[-\d][-\d. ]*\]|\w+ *=)", ", ")),
    Slip("Items are parted by commas", lambda line: re.sub(r'(= *"[^"]*") +(?=\w+ *=)', r"\1, ", line)),
    Slip("A quote or a bracket is not closed", _closed),
    Slip("Text, expressions and values with a unit need quotes", _with_quotes),
)


def _mended(line: str) -> tuple[list[str], str] | None:
    causes = []
    for slip in _SLIPS:
        if (changed := slip.mend(line)) != line:
            causes.append(slip.cause)
            line = changed
            if _is_valid(line):
                return causes, line
    return None


def _joined_tables(lines: list[str], number: int) -> Iterator[str]:
    """A table in braces that goes on over the next lines, as one line."""
    parts: list[str] = []
    for line in lines[number : number + _LONGEST_TABLE]:
        parts.append(re.sub(r"\s*#[^\"']*$", "", line).strip())
        yield re.sub(r",\s*}", " }", " ".join(parts))


def _repeats_a_key(lines: list[str], number: int) -> bool:
    """Whether the entry that ends on a faulty line is valid alone, as is all before it. Then only its key can clash."""
    starts = range(number, max(number - _LONGEST_TABLE, 0), -1)
    start = next((start for start in starts if _is_valid("\n".join(lines[start : number + 1]))), None)
    return start is not None and _is_valid("\n".join(lines[:start])) and not _is_valid("\n".join(lines[: number + 1]))


def explained(text: str, error: str) -> str:
    """What to say after "is not valid TOML"."""
    lines = text.rstrip().split("\n")
    place = re.search(r"line (\d+)", error)
    number = min(int(place[1]), len(lines)) - 1 if place else len(lines) - 1
    line = lines[number].strip()
    if _repeats_a_key(lines, number):
        return f"line {number + 1}: {line[:80]!r} is there already. Give each key and each table once."
    if "{" in line and (whole := next(filter(_is_valid, _joined_tables(lines, number)), line)) != line:
        cause = "A table in braces stands on one line, with no comma before its end"
        return f"line {number + 1}: {line[:80]!r}. {cause}. Write: {whole}"
    # A bracket that is not closed shows only on a later line.
    for earlier in range(number, max(number - 4, -1), -1):
        suspect = lines[earlier].strip()
        if len(suspect) < 1000 and not _is_valid(suspect) and (mended := _mended(suspect)):
            causes, corrected = mended
            if (grouped := re.search(r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?![\d.,])", suspect)) and grouped[
                0
            ] not in corrected:
                causes.append(f"If {grouped[0]} groups thousands, it is {grouped[0].replace(',', '')}")
            return f"line {earlier + 1}: {suspect[:80]!r}. {'. '.join(causes)}. Write: {corrected}"
    way = "Each line is key = value. Give each key once."
    return f"line {number + 1}: {line[:80]!r}. {error.partition(' (at ')[0]}. {way}"
