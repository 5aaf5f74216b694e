"""What the wording of a question says of the answer that it wants."""

import re

_GIST = 300  # characters at its end
_SEVERAL = re.compile(
    r"\b(?:each|every|all|both|versus|vs|differ\w*|[ck]ompar\w+|respective\w*"
    r"|jede[mnrs]?|alle[nr]?|vergleich\w*|unterschied\w*|chaque|tou(?:s|tes)|différen\w+|cada|tod[oa]s|diferen\w+"
    r"|ogni|ciascun\w*|elke?|кажд\w+|все[хм]?|сравн\w+|разниц\w+|كل|כל|각)\b|每|各|比较|比較|对比|区别|それぞれ"
)
_RANKS = re.compile(
    r"\b(?:most|least|more|less|fewe(?:r|st)|(?:cheap|dear|larg|bigg|small|high|low|long|short|old|new|young|earli|lat"
    r"|fast|slow|heavi|light|near|clos)e(?:r|st)|am \w+sten|\w+igste[nrs]?|l[ea] (?:plus|moins)|más|menos"
    r"|сам(?:ый|ая|ое))\b|最"
)
_WHICH = re.compile(r"\b(?:which|what|who|welche\w?|quel\w*|lequel|cuál|qué|как\w\w)\b|哪|どの|どれ")
_PRICE = re.compile(
    r"\b(?:cheap|dearest|expensive|afford|pric|cost|günstig|billig|teuer|teur|preis|kost|cher|prix|barat|car[oa]\b"
    r"|precio|деш[её]в|дорог|цен[аы])|便宜|贵|价格|安い"
)
AMOUNT_OF_MONEY = re.compile(
    r"[$€£¥₹] ?\d|\d ?(?:[$€£¥₽元円]|(?i:euros?|dollars?|dólares|pounds?|руб|usd|eur|gbp|chf)\b)"
    r"|\b(?:USD|EUR|GBP|CHF) ?\d"
)


def gist_of(query: str | None) -> str:
    """What the functions here take."""
    return (query or "")[-_GIST:].lower()


def ranks_things(question: str) -> bool:
    """As in "which is the fastest?"."""
    return _WHICH.search(question) is not None and _RANKS.search(question) is not None


def asks_about_several(question: str) -> bool:
    return _SEVERAL.search(question) is not None or ranks_things(question)


def asks_for_price(question: str) -> bool:
    return _PRICE.search(question) is not None
