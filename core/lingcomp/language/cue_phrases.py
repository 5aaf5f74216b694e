"""Phrases that tie a sentence to its neighbours, by language. They only make firmer what nearness suggests anyway.

A sentence qualifies the one before if it opens with a `contrast` or has a `turn` anywhere, and makes an exception to it
if it opens with a `withdrawal` or has a `limit` anywhere. One that opens with `back` points to the one before, and one
that has `ahead` says what the next ones apply to. Phrases are in lower case, without punctuation, and parted by commas.
"""

CUE_PHRASES = {
    "English": {
        "contrast": """but, yet, otherwise, instead, still, even so, that said, alternatively, conversely, by contrast,
            in contrast, on the other hand, on the contrary, if not, failing that, notwithstanding, note that,
            please note, be aware, caution, warning, provided that, only if, only when, only then, not so,
            unfortunately, actually, correction""",
        "back": """he, she, they, it, his, her, their, its, this, these, that, those, such, the latter, the former,
            therefore, thus, hence, consequently, as a result, if so, in that case, in this case, in such, doing so,
            the following day, the following year""",
        "withdrawal": "scratch that, actually no, except",
        "turn": "however, nevertheless, nonetheless",
        "limit": """exception, exceptions, are excluded, is excluded, are exempt,
            is exempt, not apply, doesn't apply, don't apply, won't apply, not hold, only applies, only apply,
            applies only, apply only, only holds, holds only, no longer applies, no longer apply, no longer holds,
            not valid, only valid, valid only, not the case, no longer the case, not true, untrue, is false, was false,
            is wrong, was wrong, a myth, was withdrawn, been withdrawn, repealed, retracted""",
        "ahead": "the following, what follows, rest of this, remainder of this, below apply, below applies",
    },
    "German": {
        "contrast": "aber, doch, sonst, ansonsten, andernfalls, stattdessen, trotzdem, dennoch, achtung, außer",
        "back": "er, sie, dies, diese, dieser, dieses, das gilt, das ist, dabei, dafür, dazu, daher, deshalb, somit",
        "turn": "jedoch, allerdings, hingegen",
        "limit": """ausnahme, ausnahmen, ausgenommen, ausgeschlossen, gilt nicht,
            gelten nicht, gilt nur, gelten nur""",
        "ahead": "folgende, folgenden, folgendes",
    },
    "French": {
        "contrast": "mais, sinon, sauf, en revanche, par contre, attention, à défaut",
        "back": "il, elle, ils, elles, cela, ceci, cette, ces, cet, celui-ci, celle-ci, ce dernier, dans ce cas",
        "turn": "cependant, toutefois, néanmoins, pourtant",
        "limit": """l'exception, exclus, exclues, s'applique pas,
            s'appliquent pas, s'applique uniquement, vaut pas, pas valable""",
        "ahead": "ce qui suit, suivantes, suivants",
    },
    "Spanish": {
        "contrast": "pero, salvo, excepto, en cambio, de lo contrario, aun así, ahora bien, eso sí",
        "back": "él, ella, ellos, ellas, esto, eso, este, esta, estos, estas, dicho, dicha, por lo tanto, en ese caso",
        "turn": "sin embargo, no obstante",
        "limit": """excepción, excluidos, excluidas, no se aplica, no aplica, solo se aplica,
            no es válido, no es válida""",
        "ahead": "lo siguiente, siguientes",
    },
    "Italian": {
        "contrast": "ma, però, altrimenti, invece, tranne",
        "back": "ciò, questo, questa, questi, queste, pertanto, in tal caso",
        "turn": "tuttavia",
        "limit": "eccezione, esclusi, escluse, non si applica, non vale, vale solo",
        "ahead": "quanto segue, seguenti",
    },
    "Portuguese": {
        "contrast": "mas, exceto, caso contrário",
        "back": "ele, ela, eles, elas, isso, isto, portanto, nesse caso",
        "turn": "porém, contudo, no entanto, todavia",
        "limit": "exceção, não se aplica, não vale",
        "ahead": "o seguinte, seguintes",
    },
    "Dutch": {
        "contrast": "maar, anders, behalve, let op",
        "back": "hij, zij, dit, deze, dat, daarom",
        "turn": "echter",
        "limit": "uitzondering, uitgezonderd, uitgesloten, geldt niet, geldt alleen",
        "ahead": "het volgende",
    },
    "Russian": {
        "contrast": "но, иначе, зато, при этом, в противном случае, внимание",
        "back": "он, она, оно, они, это, этот, эта, эти, поэтому, в этом случае",
        "turn": "однако, тем не менее",
        "limit": """исключение, исключением, не распространяется, не применяется, не действует,
            не относится, не касается""",
        "ahead": "следующее, следующие",
    },
    "Turkish": {
        "contrast": "ancak, ama, fakat, aksi halde, aksi takdirde, yine de",
        "back": "bu, bunlar, dolayısıyla",
        "limit": "istisna, hariçtir, geçerli değildir",
        "ahead": "aşağıdaki, aşağıdakiler",
    },
    "Arabic": {
        "contrast": "لكن, ولكن, إلا, غير أن, ومع ذلك, مع ذلك, وإلا, باستثناء",
        "back": "هذا, هذه, وهذا, وهو, وهي, لذلك",
        "limit": "لا ينطبق, ولا ينطبق, لا يسري, ولا يسري, يستثنى, ويستثنى",
        "ahead": "ما يلي",
    },
    "Hebrew": {
        "contrast": "אבל, אך, אולם, עם זאת, אחרת, למעט",
        "back": "הוא, היא, הם, זה, לכן",
        "limit": "לא חל, אינו חל, אינה חלה",
        "ahead": "להלן",
    },
    "Korean": {
        "contrast": "그러나, 하지만, 다만, 단, 그렇지만, 그렇지 않으면",
        "back": "그는, 그녀는, 이는, 이것은, 따라서, 이 경우",
        "limit": "제외됩니다, 제외된다, 제외한다, 적용되지",
        "ahead": "다음은",
    },
    "Chinese": {
        "contrast": "但, 然而, 不过, 不過, 可是, 否则, 否則, 除非, 注意",
        "back": "他, 她, 它, 这, 這, 因此, 所以",
        "limit": "除外, 例外, 不适用, 不適用, 仅适用, 僅適用, 不在此限",
        "ahead": "以下",
    },
    "Japanese": {
        "contrast": "しかし, ただし, 但し, ただ、, でも, なお, もっとも, ところが",
        "back": "彼, これ, この, それ, その, したがって",
        "limit": "対象外, 除く, 除き, 適用されません, 適用しない, この限りで",
        "ahead": "以下",
    },
    "Thai": {
        "contrast": "แต่, อย่างไรก็ตาม, เว้นแต่, ทั้งนี้, มิฉะนั้น",
        "back": "ดังนั้น",
        "limit": "ยกเว้น, ไม่รวม",
        "ahead": "ต่อไปนี้",
    },
}
WRITTEN_WITHOUT_SPACES = ("Chinese", "Japanese", "Thai")

# After "this" these name the text itself, and after "it" these open a sentence that points to nothing.
SELF_CONTAINED = """this agreement, this article, this chapter, this document, this guide, this page, this paper,
    this section, this study, this topic, it is important, it is possible, it is recommended, it is necessary"""
