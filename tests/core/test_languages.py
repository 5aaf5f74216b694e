"""Matching words in their other forms, and the scripts that have spaces only between phrases."""

import pytest

from lingcomp import compress, rules
from lingcomp.language.common_words import language_of
from lingcomp.language.sentences import sentence_starts


def matches(sentences, query):
    """The numbers of the sentences that have a word of the query, the best first."""
    seen = []

    def program(context):
        seen.extend(rules.query_match(context).tolist())
        return rules.Plan(sentences=rules.query_match(context))

    compress(" ".join(sentences), 1.5, query, program=program)
    assert len(seen) == len(sentences)
    return sorted((n for n, score in enumerate(seen) if score), key=lambda n: -seen[n])


INFLECTED = {
    "german": ("Was kostet ein Buch?", "Das Haus ist am Montag zu.", "Die Bücher liegen auf dem Tisch."),
    "french": ("Où est le cheval ?", "La gare est dans la ville.", "Les chevaux sont au pré."),
    "spanish": ("¿Cuándo es el pago?", "La tienda abre a las nueve.", "Se paga por el portal."),
    "italian": ("Dove è il gatto?", "La casa è in una piazza.", "I gatti sono con la nonna."),
    "dutch": ("Waar is de boom?", "Het huis staat op een dijk.", "De bomen zijn van het park."),
    "swedish": ("Var är en bil?", "Huset är till salu och har tak.", "Bilarna står på gatan."),
    "polish": ("Ile kosztuje woda?", "Sklep jest na rogu, a wejście z tyłu.", "Nie ma wody w łazience."),
    "finnish": ("Missä on talo?", "Kesä on lämmin ja päivä pitkä.", "Talossa ei ole hissiä."),
    "hungarian": ("Hol van a ház?", "Az idő meleg és nem esik.", "A házban egy kutya él."),
    "indonesian": ("Kapan saya bayar?", "Toko ini buka pada hari Senin.", "Pembayaran dilakukan di kasir."),
    "turkish": ("Kitap ne kadar?", "Otopark her gün açıktır.", "Kitabı kapıda bırakın."),
    "greek": ("Πού είναι η γάτα;", "Το σπίτι είναι στην πόλη.", "Οι γάτες τρώνε το πρωί."),
    "hindi": ("किताब कहाँ है?", "दुकान सुबह खुलती है।", "किताबें मेज़ पर हैं।"),
    "korean": ("물은 어디에 있나요?", "식당은 아침에 엽니다.", "매점에서 물을 팝니다."),
}


@pytest.mark.parametrize("language", INFLECTED)
def test_a_word_is_found_with_another_ending(language):
    query, *sentences = INFLECTED[language]
    assert language_of(" ".join([query, *sentences])) == language
    assert matches(sentences, query) == [1]


def test_a_short_stem_finds_the_words_that_it_begins_and_is_found_by_them():
    sentences = ["Otopark her gün açıktır.", "Geç iadenin cezası beş liradır.", "Bu yıl için ceza yoktur."]
    assert matches(sentences, "Ceza ne kadar?") == [2, 1]
    assert matches(sentences, "Cezası ne kadar?") == [1, 2]


def test_a_word_is_found_in_a_compound():
    sentences = ["Das Haus ist am Montag zu.", "Die Säumnisgebühr ist ein Euro."]
    assert matches(sentences, "Wie hoch ist die Gebühr?") == [1]


def test_a_korean_noun_that_ends_as_a_particle_does_is_still_found():
    assert matches(["식당은 아침에 엽니다.", "회의실은 이 층입니다."], "회의 장소") == [1]


@pytest.mark.parametrize("aside", ["", "Kim Minsu (김민수) came. ", "The α and β rays of São Paulo. "])
def test_english_words_do_not_match_those_that_they_begin(aside):
    assert language_of(f"part {aside}Each party signs. Parts are sold to shops.") is None


FILLER = ["Sick leave is paid.", "The time sheet is due on Friday."]


@pytest.mark.parametrize(
    ("definition", "short", "full"),
    [
        ("Paid time off (PTO) is managed here.", "PTO", "paid time off"),
        ("PTO (paid time off) is managed here.", "PTO", "paid time off"),
        ('This is our service level agreement (the "SLA").', "SLA", "service level agreement"),
        ("We use multi-factor authentication (MFA).", "MFA", "multi-factor authentication"),
        ("TCO stands for total cost of ownership.", "TCO", "total cost of ownership"),
        ("RPO: recovery point objective.", "RPO", "recovery point objective"),
        ("We fund research and development (R&D).", "R&D", "research and development"),
        ("It runs as software as a service (SaaS).", "SaaS", "software as a service"),
        ("Ask for an electrocardiogram (ECG).", "ECG", "electrocardiogram"),
    ],
)
def test_an_abbreviation_and_its_full_form_find_each_other(definition, short, full):
    sentences = [definition, *FILLER, f"Nobody doubts {short} now.", f"Some dislike {full} still."]
    for query in (short, full):
        assert set(matches(sentences, f"What about {query}?")[:3]) == {0, 3, 4}


def test_an_abbreviation_is_not_the_word_that_is_spelled_like_it():
    sentences = ["Information technology (IT) helps.", "Staff like it here.", "Call IT first."]
    assert matches(sentences, "information technology") == [0, 2]


def test_letters_in_brackets_that_abbreviate_nothing_match_nothing():
    assert matches(["Prices are in euros (VAT).", "VAT is due monthly."], "prices in euros") == [0]


@pytest.mark.parametrize("slip", ["berevement", "breeavement", "bereavvement", "bareavement"])
def test_a_long_word_is_found_with_one_slip(slip):
    assert matches([*FILLER, "Bereavements give five days."], f"What about {slip}?") == [2]


@pytest.mark.parametrize(
    ("asked", "written"),
    [
        ("retry_limmit", "relay_limit"),
        ("maxRetrys", "minRetrys"),
        ("marRetries", "maxRetries"),
        ("48213977", "48213978"),
        ("KQWERTZU", "KXWERTZU"),
        ("kuberlet.yaml", "kubarlet"),
        ("kuberlet", "/etc/kubarlet"),
        ("cardt", "carot"),
        ("attitude", "altitude"),
    ],
)
def test_identifiers_numbers_and_short_or_common_words_have_no_slips(asked, written):
    assert matches([*FILLER, f"We saw {written} there."], f"What about {asked}?") == []


def test_a_word_that_the_text_has_is_no_slip():
    assert matches(["We met Karlsenn there.", "We met Kerlsenn too."], "Karlsenn") == [0]


PHRASES = {
    "thai": [
        "ร้านเปิดทุกวันตั้งแต่เวลา 9.00 น. ถึงหกโมงเย็น",
        "ค่าจัดส่งชิ้นละ 50 บาท",
        "ลูกค้าคืนสินค้าได้ภายในเจ็ดวัน ยกเว้นสินค้าลดราคาทุกชนิด",
        "หากสินค้าชำรุดระหว่างขนส่ง ทางร้านยินดีเปลี่ยนชิ้นใหม่",
        "บริษัทก่อตั้งเมื่อ พ.ศ. 2540 ที่เชียงใหม่",
    ],
    "lao": ["ຫ້ອງສະໝຸດເປີດເວລາເກົ້າໂມງເຊົ້າ", "ຄ່າປັບໃໝມື້ລະຫ້າພັນກີບ", "ຫ້າມນຳອາຫານເຂົ້າຫ້ອງອ່ານ"],
    "khmer": ["បណ្ណាល័យបើកនៅម៉ោងប្រាំបួន រៀងរាល់ថ្ងៃធ្វើការ។", "ការពិន័យគឺមួយពាន់រៀលក្នុងមួយថ្ងៃ។", "ហាមយកអាហារចូល។"],
    "burmese": ["စာကြည့်တိုက်ကို နံနက်ကိုးနာရီတွင် ဖွင့်သည်။", "ဒဏ်ကြေးမှာ တစ်ရက်လျှင် ငါးရာကျပ် ဖြစ်သည်။", "အစားအစာ ယူမလာရ။"],
}


@pytest.mark.parametrize("sentences", PHRASES.values(), ids=PHRASES)
def test_a_sentence_ends_at_a_stop_or_where_there_are_none_at_a_space(sentences):
    text = " ".join(sentences)
    assert sentence_starts(text) == [text.index(sentence) for sentence in sentences]


@pytest.mark.parametrize("sentences", PHRASES.values(), ids=PHRASES)
@pytest.mark.parametrize("glue", [" ", "", "\u200b"])
def test_no_cut_falls_inside_a_phrase(sentences, glue):
    text = " ".join([glue.join(sentences * 3).replace("។", "").replace("။", "")] * 3)
    for ratio in (2, 5):
        for span in compress(text, ratio, sentences[1]).spans:
            assert all(at in (0, len(text)) or " " in text[at - 1 : at + 1] for at in span)
