"""The words with which labs label a row of statistics."""

import re

_MEAN = (
    r"mean|average|avg|rata ?-? ?rata|rata2|rerata|purata|promedio|m[eé]dia|moyenne|mittel(wert)?|durchschnitt"
    r"|gemiddelde|ortalama|średnia|среднее|trung bình|平均值?|평균"
)
_SPREAD = (
    r"st\.? ?d(ev)?|std\.? dev\w*|standar\w* dev\w*|deviasi( standar)?|simpangan baku|[eé]cart([- ]type)?|σ"
    r"|standardabweichung|desviaci[oó]n( est[aá]ndar)?|desvio padrão|cov|c\.o\.v|variance|标准差"
)
_SUM = r"(grand |sub ?)?(total|sum|summe|gesamt|somme|suma|jumlah)|итого|合计"
_GREATEST = r"max|maks|m[aá](x|ks)im(um|o)"
_LEAST = r"min|m[ií]nim(um|o)"
_NAMES = {
    "mean": rf"{_MEAN}|ave?|x̄|μ",
    "deviation": rf"{_SPREAD}|sd|s\.d",
    "variance": r"variance|varians|var",
    "COV": r"cov|c\.o\.v|cv|variation|variasi",
    "sum": rf"{_SUM}|Σ",
    "greatest": rf"{_GREATEST}|peak|puncak|highest|tertinggi|terbesar|ultimate",
    "least": rf"{_LEAST}|lowest|terendah|terkecil",
    "median": r"median[ae]?",
    "range": r"range|rentang",
    "count": r"count|n|number|jumlah",
}
_ALONE = re.compile(rf"(?i)({_MEAN}|{_SPREAD}|{_SUM}|{_GREATEST}|{_LEAST}|median)\b\W*(\(.*\))?")
_ANYWHERE = re.compile(rf"(?i)(?<!\w)({'|'.join(_NAMES.values())})(?!\w)")


def has_word(label: str) -> bool:
    """Whether a word for a statistic stands anywhere in a label."""
    return bool(_ANYWHERE.search(label))


def is_statistic(label: str) -> bool:
    """Whether a label is a word for a statistic, and nothing else."""
    return bool(_ALONE.fullmatch(label))


def is_extreme(label: str) -> bool:
    """Whether a label starts with a word for the greatest or the least."""
    return bool(re.match(rf"(?i)({_GREATEST}|{_LEAST})\b", label))


def names(label: str, statistic: str) -> bool:
    """Whether a label says that its row holds this statistic. "Max-1" does not: it is a specimen's name."""
    if is_statistic(label) and not is_extreme(label):
        return True  # such as "Total", which labs use for several
    return bool(re.search(rf"(?i)(?<![\w-])({_NAMES[statistic]})(?!\w|[-._/]\w| \d+$)", label)) or (
        statistic == "mean" and bool(re.match(rf"(?i)({_MEAN})\b", label))
    )
