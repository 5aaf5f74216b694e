"""Texts in many languages and notations, written for the project: sentences, and questions with their answers."""

# By language: what joins the sentences, the sentences, and questions with the index of the sentence that answers.
LANGUAGES = {
    "German": (
        " ",
        [
            "Die Fähre fährt im Sommer zweimal am Tag und ist bei den Gästen sehr beliebt.",
            "Wer mit dem Auto kommt, der muss z. B. in der Stadt parken, weil es dort Platz gibt.",
            "Der Leuchtturm wurde am 3. Oktober 1871 von Dr. Quill eingeweiht.",
            "Hunde sind auf dem Deck erlaubt, aber nicht im Speisesaal.",
            "Was wurde nicht alles über das Wetter der Insel geschrieben!",
            "Eine Fahrkarte kostet ca. 12 Euro bzw. die Hälfte für Kinder.",
            "Der Käse reift neun Monate in einem feuchten Keller.",
            "Im Herbst findet auf dem Markt ein großes Fest statt.",
        ],
        [("Wann wurde der Leuchtturm eingeweiht?", 2), ("Was kosten die Fahrkarten?", 5), ("Ist ein Hund erlaubt?", 3)],
    ),
    "French": (
        " ",
        [
            "Le bac part deux fois par jour en été, et il est souvent complet.",
            "« Quel est ce bruit ? » demandent les enfants qui arrivent.",
            "Le phare a été inauguré par M. Quill en 1871.",
            "Les chiens sont admis sur le pont, mais pas dans la salle à manger.",
            "L’église du village fut détruite par un incendie.",
            "Un billet coûte env. 12 euros, cf. le tarif affiché.",
            "Le fromage est affiné pendant neuf mois dans une cave humide.",
            "En automne, une grande fête a lieu sur la place.",
        ],
        [("Qui a inauguré le phare ?", 2), ("Quel est le coût des billets ?", 5), ("Qu'est-il arrivé à l'eglise ?", 4)],
    ),
    "Spanish": (
        " ",
        [
            "El barco sale dos veces al día en verano y casi siempre va lleno.",
            "¿Quién no ha oído hablar de las tormentas de la isla?",
            "El faro fue inaugurado por la Sra. Quill en 1871.",
            "Se admiten perros en la cubierta, pero no en el comedor.",
            "¡Cuánto viento hace en el muelle!",
            "Un billete cuesta aprox. 12 euros, según la pág. 4 del folleto.",
            "El queso madura durante nueve meses en una bodega húmeda.",
            "En otoño se celebra una gran fiesta en la plaza.",
        ],
        [("¿Quién inauguró el faro?", 2), ("¿Cuánto cuestan los billetes?", 5), ("¿Dónde maduran los quesos?", 6)],
    ),
    "Russian": (
        " ",
        [
            "Летом паром ходит два раза в день и почти всегда полон.",
            "Кто не слышал о том, сколько здесь бывает штормов?",
            "Маяк построил инженер А. С. Квилл в 1871 г. на северном берегу.",
            "С собаками можно на палубу, но нельзя в столовую.",
            "Музей находится на ул. Морской, т. е. рядом с портом.",
            "Билет стоит 300 руб. в одну сторону.",
            "Сыр зреет девять месяцев в сыром погребе.",
            "Осенью на площади проходит большой праздник.",
        ],
        [("Кто построил маяк?", 2), ("Сколько стоят билеты?", 5), ("Где находится музей?", 4)],
    ),
    "Chinese": (
        "",
        [
            "渡轮夏天每天开两班，几乎总是满员。",
            "谁不知道这里什么时候都有大风呢？",
            "灯塔由奎尔设计，于1871年建成。",
            "狗可以上甲板，但是不能进餐厅。",
            "船长说：“今天的天气真好！”",
            "船票的价格是12.5元，儿童半价。",
            "奶酪要在潮湿的地窖里存放九个月。",
            "秋天广场上会举行盛大的节日活动。",
        ],
        [("灯塔是什么时候建成的？", 2), ("船票多少钱？", 5), ("奶酪存放多久？", 6)],
    ),
    "Japanese": (
        "",
        [
            "フェリーは夏に一日二回運航していて、いつも満員です。",
            "この島がどれくらい寒いか知っていますか？",
            "灯台は1871年にクイル技師によって建てられた。",
            "犬は甲板に出られますが、食堂には入れません。",
            "船長は「今日はいい天気だ。」と言いました。",
            "切符の値段は千二百円で、子供は半額だ。",
            "チーズは湿った地下室で九か月熟成させる。",
            "秋には広場で大きなお祭りが開かれていますよ。",
        ],
        [("灯台はいつ建てられましたか？", 2), ("切符はいくらですか？", 5), ("チーズはどれくらい熟成していますか？", 6)],
    ),
    "Arabic": (
        " ",
        [
            "تبحر العبارة مرتين في اليوم خلال الصيف.",
            "من لم يسمع عن عواصف هذه الجزيرة؟",
            "بُنِيَت المَنارة في عام ١٨٧١ على الساحل الشمالي.",
            "يسمح بالكلاب على السطح ولكن ليس في المطعم.",
            "الرياح قوية جدا على الرصيف في الشتاء.",
            "سعر التذكرة اثنا عشر دينارا للكبار.",
            "ينضج الجبن تسعة أشهر في قبو رطب.",
            "يقام مهرجان كبير في الساحة كل خريف.",
        ],
        [("متى بنيت المنارة؟", 2), ("كم ثمن تذكرة؟", 5), ("هل الكلاب ممنوعة؟", 3)],
    ),
    "Hebrew": (
        " ",
        [
            "המעבורת מפליגה פעמיים ביום בקיץ.",
            "מי לא שמע על הסערות של האי הזה?",
            "\u200fהַמִּגְדַּלּוֹר נִבְנָה בשנת 1871 בחוף הצפוני.",
            "מותר להעלות כלבים לסיפון אבל לא לחדר האוכל.",
            "הרוח חזקה מאוד ברציף בחורף.",
            "מחיר הכרטיס הוא שנים עשר שקלים למבוגר.",
            "הגבינה מבשילה תשעה חודשים במרתף לח.",
            "בכל סתיו נערך יריד גדול בכיכר.",
        ],
        [("מתי נבנה המגדלור?", 2), ("כמה עולה כרטיס?", 5), ("מה יש על הסיפון?", 3)],
    ),
}

CONTRACT = """ARTICLE IV. RENT AND DEPOSIT

4.1 Rent. The Tenant shall pay the rent monthly in advance, as set out in Sec. 2.3(a) of Sched. B.
4.2 Deposit. The Landlord shall return the deposit within 30 days, unless:
(a) the premises are damaged beyond fair wear;
(b) any rent remains unpaid; or
(c) the keys have not been returned.
4.3 Interest. Late sums bear interest at 4.5% per annum under 12 U.S.C. § 85 and Art. 7 para. 2 of the Act.
4.4 Pets. The Tenant must not keep animals on the premises without written consent.

ARTICLE V. ENDING THE LEASE

§ 5. Either party may end this lease on ninety days' notice. See Marsh v. Oster Ltd., 512 F.3d 101 (9th Cir. 2008).
§ 6. The Tenant shall not:
(i) sublet the premises to a company;
(ii) alter the wiring or the drains;
(iii) store fuel in the cellar.
IV. Notices are sent by post to the address above.
A. This lease is governed by the law of Halvay.
B. Headings are for convenience and carry no meaning."""

PAPER = r"""\section{Method}\label{sec:method}
We follow \citet{quill1871} and model the lamp as a point source, as shown in Fig.~\ref{fig:lamp}.
The range of the beam is $r = a \sqrt{h} + 2. b$ for a tower of height $h$, cf. Eq.~(\ref{eq:loss}).
Fog weakens the light according to
\begin{equation}
  I(x) = I_0 e^{-k x} + a \cdot c,
  \label{eq:loss}
\end{equation}
where $k$ is the extinction coefficient of the air.
% Check this figure against the keeper's log.
The lens was polished by hand, and it is not sensitive to frost.

\subsection{Results}
The mean error over all of the nights was $3.2
\pm 0.4$\,\% on the northern route.
The total energy is
$$
E = \sum_i a_i + \frac{a}{2} . M
$$
for each of the lamps in the survey.
Birds were counted at dawn by two volunteers from the village.
Their counts agree with earlier surveys of the island."""

CHAT = (
    "Just landed 🛬 The hotel is lovely 😍😍 We walked along the beach for hours. The family 👨‍👩‍👧‍👦 voted "
    "for pizza. My passport 🇳🇴 is in the blue suitcase. Zoe\u0308 found a cafe\u0301 near the harbour. "
    "Rain is forecast all week ☔️. Give the keys to the neighbour 👍🏽. The museum was closed for repairs."
)
