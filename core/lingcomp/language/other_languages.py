"""What is known of languages besides English: their function words, and where their sentences do not end."""

import re

UNSPACED_FUNCTION_WORDS = frozenset(
    "的了是在吗嗎呢吧啊么麼什谁誰哪怎何几幾多少这這那与與和或被把于於为為也都就"
    "のはがをにでともへやかすましたているれらなだつくどこそっうせんねよ"
)

# Question words, particles and the like. One that English also uses ("die", "son") is left out, whatever its accents.
FUNCTION_WORDS = (
    *UNSPACED_FUNCTION_WORDS,
    *"""
    wer wen wem wessen wann wo woher wohin wie warum wieso weshalb welche welcher welches welchen viel viele
    der das dem des ein eine einen einem einer und oder ist sind wird werden wurde wurden haben gibt es im zu zum
    zur auf bei nach aus vom sich ich wir sie dass
    qui que quoi quand où combien pourquoi quel quelle quels quelles qu le les une du et est sont été ont il elle
    ils dans sur avec aux ce cette nous vous
    quién quiénes cuándo dónde cuánto cuánta cuántos cuántas cuál cuáles como una unos unas fue fueron está están
    por para se su sus lo
    кто что где когда почему зачем сколько какой какая какие как куда откуда чей ли и в во на с со по из к о об у за
    от до для это он она они был была были есть
    من ما ماذا متى أين كيف كم لماذا هل أي في على إلى عن مع هو هي هذا هذه التي الذي كان
    מי מה מתי איפה איך כמה למה האם איזה של על את עם אל הוא היא זה יש היה
    """.split(),  # noqa: SIM905
)

_ENGLISH_WORD = re.compile(r"\b(?:[Tt]he|and|with|was|were|that|this|from|which|have|has|his|its|are|not)\b")
_FOREIGN_SIGN = re.compile(
    r"(?<![^\W\d_])[a-z]{0,20}[ß-öø-ɏа-џα-ω]"  # in a word that is no name
    r"|\b(?:der|die|das|und|ist|nicht|ein|den|le|la|les|des|est|une?|du|el|los|las|del|que|il|di|non|che|per|não|em|os"
    r"|de|het|een|niet|van|och|att|og|er|det|ikke|inte|nie|jest|se|ve|bir|ja|ei|yang|dan)\b"
)
# Those that the shapes below do not give away.
_ABBREVIATIONS = frozenset(
    """
    abs abb anm art aufl bsp bspw ca ehem einschl evtl exkl geb gegr gem gest inkl insb jan feb mrz apr aug sep sept
    okt nov dez kap lit max min mio prof sog tel usw urspr vorm ziff zzgl
    al av avr chap déc env éd ex févr janv juil mlle mme oct réf vol
    admón aprox avda cap cía dic dpto dra ej ene excmo fig gral ing lic núm pág págs sra sres srta ud uds
    arch avv cod dott egr es geom on pag rag sen sig dec exma exmo ltda profa
    bijv dhr drs ir mevr ong resp al godz im inż płk ul ust zob doc ing kupř mj např odst resp tzv esim huom
    авт акад апр гл дек доп им кв коп млн млрд нояб обл окт пер пос пп пр проф просп ред рис руб св сент см ср ст стр
    тел тыс ул февр янв
    """.split()  # noqa: SIM905
)
_ABBREVIATED = re.compile(
    r"\d{1,2}|[IVX]{1,5}"  # an ordinal
    r"|[^\W\d_]|.*[^\W\d_]\.[^\W\d_]{1,4}|([A-Z])\1"  # "z. B.", "t.ex.", "EE. UU."
    r"|(?![A-Z]+$)(?i:[b-df-hj-np-tv-xzčřšž]{2,5})"  # no vowel: "bzw.", "MwSt."
)
_LAST_WORD = re.compile(r"([\w.]{1,20})\.\Z")
_SURELY_A_WORD = 7  # letters


def is_foreign(text: str) -> bool:
    sample = text[:2000]
    signs = len(_FOREIGN_SIGN.findall(sample))
    return signs > 1 + 4 * len(_ENGLISH_WORD.findall(sample))


def ends_no_sentence(text: str, offset: int) -> bool:
    """For a full stop before this offset. To miss an end costs a little room, and a false one may lose a negation."""
    before = _LAST_WORD.search(text[max(offset - 24, 0) : offset].rstrip().rpartition(" ")[2])
    following = text[offset : offset + 3].lstrip()[:1]
    if not before or following > "\u052f":  # in scripts without capitals, what follows tells nothing
        return False
    word = before[1]
    if word.lower() in _ABBREVIATIONS or _ABBREVIATED.fullmatch(word):
        return True
    is_short = len(word) < _SURELY_A_WORD and not word.isdigit()
    return (is_short and following.isdigit()) or (following.islower() and not text[:200].islower())
