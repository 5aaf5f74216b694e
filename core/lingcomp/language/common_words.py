"""Tells a text's language by its commonest words and its own letters. A question's words of this kind ask nothing."""

import unicodedata

from lingcomp.unspaced import beyond_ascii

# By the name of its stemmer. The second line has the question words.
_WORDS = {
    "basque": """eta da ez du dira bat edo ere zen izan behar dute baina hau egin
        zer nor non noiz nola zenbat zein zergatik""",
    "catalan": """el la els les de del dels i que en un una és per amb no al es són més
        què qui on quan com quant quants quin quina""",
    "czech": """a se na je v že s z do pro ve jsou k o i za nebo by od po při
        kdo co kde kdy jak kolik proč jaký jaká jaké který která""",
    "danish": """og i at det en er til af på for med den der ikke et de som kan har om fra skal efter
        hvad hvem hvor hvornår hvordan hvorfor hvilken hvilke meget mange jeg""",
    "dutch": """de het een en van in is op te dat die voor met zijn niet aan er wordt worden om bij
        wat wie waar wanneer hoe hoeveel waarom welke welk ik""",
    "estonian": """ja on ei et kui ka see oli või ning aga oma siis kuni saab
        mis kes kus millal kuidas miks palju kas milline""",
    "finnish": """ja on ei että se oli ovat tai kun myös mutta jos kuin voi sekä ole
        mikä mitä kuka missä milloin miten kuinka miksi paljonko montako onko""",
    "french": """le la les de des du un une et est en que qui dans pour sur au aux pas par sont l d
        quoi où quand comment combien pourquoi quel quelle quels quelles je""",
    "german": """der die das und ist in den von zu mit nicht ein eine im für auf dem des wird am an
        was wer wo wann wie warum welche viel viele war hat ich""",
    "hungarian": """a az és hogy nem is egy van meg de vagy csak kell volt már
        mi ki hol mikor hogyan miért mennyi hány melyik milyen""",
    "indonesian": """yang dan di ke dari untuk dengan ini itu tidak pada adalah dalam akan atau dapat
        apa siapa mana kapan bagaimana berapa mengapa apakah saya""",
    "irish": """an na agus ar is tá ag le go sa ní bhí atá níl
        cad cé cá cathain conas""",
    "italian": """il la le di del della e è che un una per in non con sono i gli al si da dei
        cosa chi dove quando come quanto quanti quale quali perché""",
    "lithuanian": """ir yra kad į su iš ar bet tai nuo iki buvo per arba už
        kas kur kada kaip kiek kodėl koks kokia""",
    "norwegian": """og i å det en er til av på for med den som ikke et de kan har om fra skal etter
        hva hvem hvor når hvordan hvorfor hvilken hvilke mye mange jeg""",
    "polish": """i w na z się nie do jest że o od po za są dla przez lub oraz
        co kto gdzie kiedy jak ile dlaczego jaki jaka jakie który czy""",
    "portuguese": """o a os as de do da dos das e é que em um uma para com não no na por são
        quem onde quando como quanto quantos qual quais""",
    "romanian": """și şi de la în cu pe este un o nu din care pentru se sunt sau
        ce cine unde când cum cât câte""",
    "serbian": """i je u se na da za su od sa s ne koji ili iz biti što
        šta ko tko gde gdje kada kako koliko zašto koja li""",
    "spanish": """el la los las de del y que en un una es por para con no se al son su
        qué quién dónde cuándo cómo cuánto cuántos cuántas cuál cuáles""",
    "swedish": """och i att det en är till av på för med den som inte ett de kan har om från
        vad vem var när hur varför vilken vilka mycket många jag""",
    "turkish": """ve bir bu da de için ile her en veya olarak çok daha var değil
        ne kadar kim nerede nasıl neden kaç hangi zaman nedir mi mı mu mü""",
    "greek": """και το η ο της του την των να σε με για από είναι τα οι στο στην δεν
        τι ποιος ποια ποιο πού πότε πώς πόσο πόσα γιατί""",
    "armenian": "և է են որ եւ ինչ ով որտեղ երբ ինչպես որքան քանի ինչու",
    "hindi": "है हैं का की के में और से को पर यह नहीं लिए क्या कौन कहाँ कब कैसे कितना कितनी कितने क्यों",
    "nepali": "छ छन् र हो पनि लागि यो गर्न हुन्छ कति कहिले कसरी किन कुन",
    "tamil": "ஒரு மற்றும் இந்த அந்த என்ன யார் எங்கே எப்போது எப்படி எவ்வளவு எத்தனை ஏன்",
    "korean": "수 및 그 이 등 또는 몇 무엇 언제 어디 누구 왜 어떻게 얼마",
}
COMMON_WORDS = {language: frozenset(words.split()) for language, words in _WORDS.items()}
_LANGUAGES_OF = {
    word: [language for language, words in COMMON_WORDS.items() if word in words]
    for word in frozenset[str]().union(*COMMON_WORDS.values())
}
# Languages that put much into endings have few small words, so their letters count too.
_LETTERS = {
    "czech": "řěů", "estonian": "õ", "finnish": "ä", "german": "ß", "hungarian": "őű", "lithuanian": "ėųį",
    "polish": "łżśń", "portuguese": "ã", "romanian": "ășț", "serbian": "đć", "spanish": "ñ¿", "turkish": "ığş",
}  # fmt: skip
_LANGUAGE_OF_LETTER = {letter: language for language, letters in _LETTERS.items() for letter in letters}
_SCRIPTS = {
    "GREEK": ["greek"], "ARMENIAN": ["armenian"], "DEVANAGARI": ["hindi", "nepali"], "TAMIL": ["tamil"],
    "HANGUL": ["korean"],
}  # fmt: skip
_ENGLISH = (" the ", " and ", " with ", " to ")
_LEAST_SHARE, _LETTER_VOTE = 0.1, 0.3  # of its words; of what a word counts


def language_of(sample: str) -> str | None:
    """Of a few sentences. None for English, and where nothing tells."""
    if sample.count(" the ") > 1:
        return None
    others = beyond_ascii(sample)
    if len(others) > len(sample) / 4 and (script := _script_of(others)) != "LATIN":
        candidates = _SCRIPTS.get(script, [])
        return max(candidates, key=lambda one: len(COMMON_WORDS[one].intersection(sample.split())), default=None)
    words, votes = set(sample.lower().split()), dict.fromkeys(_WORDS, 0.0)
    for word in words:
        for language in _LANGUAGES_OF.get(word, ()):
            votes[language] += 1
    for language in filter(None, map(_LANGUAGE_OF_LETTER.get, others)):
        votes[language] += _LETTER_VOTE
    language = max(votes, key=votes.__getitem__)
    english = sum([word in sample for word in _ENGLISH])
    return language if votes[language] > max(1 + 2 * english, _LEAST_SHARE * len(words)) else None


def _script_of(letters: str) -> str:
    names = [unicodedata.name(letter, "").partition(" ")[0] for letter in letters[:: len(letters) // 5 + 1]]
    return max(names, key=names.count)
