"""The Ukrainian, Russian and English words by which a history note tells of names."""

import re
from enum import Enum, auto


class Role(Enum):
    """What a word or a phrase does in a sentence."""

    DATE = auto()
    NAME = auto()
    QUOTED = auto()
    KIND = auto()
    WORD = auto()
    VERB = auto()
    DASH = auto()
    COLON = auto()
    COMMA = auto()
    OPEN = auto()
    CLOSE = auto()
    IGNORED = auto()
    DOUBT = auto()
    LATER = auto()
    AFTER = auto()
    DOCUMENT = auto()
    RELATIVE = auto()
    AND = auto()
    INTO = auto()
    AS = auto()
    PREPOSITION = auto()
    RENAMED = auto()
    BECAME = auto()
    CALLED = auto()
    GOT = auto()
    NAME_NOUN = auto()
    PRESENT_NAME = auto()
    FORMERLY = auto()
    AT_FIRST = auto()
    HONOURED = auto()
    FOUNDED = auto()
    RESUMED = auto()
    EXISTED = auto()
    WORKED = auto()
    CLOSED = auto()
    MERGED = auto()
    JOINED = auto()
    SPLIT = auto()
    FROM_BASE = auto()
    FROM_MERGER = auto()
    FROM_SPLIT = auto()


_PASSIVE = "(?:[оаіеы]|ий|ый|ая|ое|ую|у|н(?:ый|ая|ое|ые))?"
_PAST = "(?:в|л[аои]?)"
_REFLEXIVE = f"{_PAST}с[яь]"
_NAME_NOUN = r"назв(?:а|у|и|і|ою|ами)?|найменуванн(?:я|ям)|на(?:зва|именова)ни(?:е|я|й|ем|ями)|names?"
_THIS = "(?:під цією|цю|ця|под этим|это|under this|this)"
_BY_MEANS = r"(?:шляхом|[ув]наслідок|[ув] результат[іе]|після|пут[её]м|вследствие|после)"
_BY_MEANS_EN = r"(?:by|through|from|after|following|as a result of) (?:the |a )?"

# The first phrase that fits is taken, so a longer one stands before a shorter one that begins alike.
_PHRASES = {
    Role.PRESENT_NAME: rf"""\A(?:(?:існува|дія|працюва|существова|работа){_PAST} )?{_THIS} (?:{_NAME_NOUN})
        |(?:під |под |under (?:its|the) )?
        (?:сучасн|нинішн|теперішн|современн|нынешн|настоящ|present|current)\w* (?:{_NAME_NOUN})
        |(?:суч|сучас|совр)\. назв(?:а|у|ание)?""",
    Role.FROM_MERGER: rf"""{_BY_MEANS} (?:злиття|об.?єднання|слияния|объединения)|злиттям|слиянием
        |{_BY_MEANS_EN}(?:merger|union|amalgamation) (?:of|between|with)|by merging""",
    Role.FROM_SPLIT: rf"""{_BY_MEANS} (?:поділу|розділення|разделения)
        |{_BY_MEANS_EN}(?:split|division) of""",
    Role.FROM_BASE: rf"""на (?:його |її |его |е[её] )?(?:баз[іе]|основ[іе])|on the bas(?:is|e) of
        |правонаступни\w+|(?:право)?преемни\w+|successor (?:to|of)
        |{_BY_MEANS} (?:реорганізації|перетворення|реорганизации|преобразования|перейменування|переименования)
        (?! [ув] | \d)""",
    Role.LATER: r"""згодом|пізніше|потім|невдовзі|надалі|відтак|після (?:чого|цього|війни)|наступного року
        |через (?:\w+ ){0,2}(?:рік|рок\w+|год\w*|лет)|позже|позднее|затем|потом|впоследствии|вскоре|далі|далее
        |после (?:чего|этого|войны)|в следующем году|later|then|subsequently|afterwards?|soon|eventually|thereafter
        |(?:next|following) year|after (?:which|the war)|нині|тепер|зараз|сьогодні|ныне|сейчас|теперь|now|today""",
    Role.VERB: r"""не (?:працюва|дія|функціонува|работа|действова)\w+
        |(?:реорганізован|реорганизован)\w* (?:шляхом|пут[её]м) (?:приєднання|присоединения)""",
    Role.DOUBT: r"""не(?! (?:пізніше|раніше|позднее|ранее))|ні|not|never|no(?!\.\s?\d)|nor|(?:за)?план(?:у|о|иро)ва\w+
        |heading|заголов\w+
        |(?:за)?пропон\w+|пропозиці\w+|предл[ао][гж]\w+|предполага\w+|передбача\w+|відхил\w+|отклон\w+|помилков\w+
        |ошибочн\w+|неофіційн\w+|неофициальн\w+|скорочен[аоуі]\w*|сокращ[её]нн\w+|ймовірно|імовірно|можливо|нібито
        |возможно|вероятно|якобы|буде|будет|би|бы|якби|если|бути|быть|[ув] народ[іе]|plan(?:s|ned)?|propos\w+
        |rejected|would|will|might|may have|be|if|wrongly|erroneously|mistakenly|unofficially|informally|popularly
        |allegedly|possibly|probably|perhaps|abbreviated|also (?:known|called)|також відом\w+|также извест\w+""",
    Role.RENAMED: rf"""(?:перейменован|переименован|реорганізован|реорганизован|перетворен|преобразован|реформован
        |трансформован|переназван){_PASSIVE}|(?:перетвори|реорганізува|преобразова){_REFLEXIVE}
        |перейм\.|переим\.|реорг\.|(?:змінен|изменен)[оа](?= на )
        |(?<!про )(?<!щодо )(?<!\bо )(?:перейменування|переименовани[еяи])|(?:перейменува|переименова){_PAST}
        |(?:змін|измен|смен)(?:и{_PAST}|ено|ює) (?:сво[юеё] )?(?:{_NAME_NOUN})
        |(?:{_NAME_NOUN}) (?:бул[ао] |было )?(?:змінен[оа]|изменено|змінилас[яь]|изменилось)
        |re-?named|reorgani[sz]ed|transformed|converted|reconstituted|redesignated|rebranded|restyled
        |(?:succeeded|replaced|superseded) by
        |changed (?:its |the |their )?name|(?:name (?:was )?)?changed(?= to| in | from | on )|name change""",
    Role.BECAME: rf"""(?:ста{_PAST}|поча{_PAST}|нача{_PAST}) (?:називатис[яь]|іменуватис[яь]|называться|именоваться)
        |ста{_PAST}|стає|становится|became(?: known as)?|becomes|becoming""",
    Role.HONOURED: r"ім.?я|имя|named (?:after|for|in honou?r of)",
    Role.CALLED: rf"""(?:назива|іменува|зва|называ|именова)(?:{_REFLEXIVE}|[єе]ть?ся)|[іи]мену[єе]ть?ся|зветься
        |відом(?:ий|а|е)|известе?н[ао]?|назван(?:ий|о)
        |(?:ма{_PAST}|має|носи{_PAST}|носить?|име{_PAST}|имеет)(?= (?:{_NAME_NOUN})\b)|known|called|named|styled""",
    Role.GOT: rf"""(?:отрима|одержа|здобу|діста|набу|прийня|поверну|получи|приня|верну|обре){_PAST}
        |отримує|одержує|получает
        |(?:присвоєн|надан|повернут|повернен|присвоен|возвращен|дан)[оа]|received|took|adopted|assumed|given
        |acquired|regained|resumed(?= its \w* ?name)|reverted to""",
    Role.NAME_NOUN: rf"(?:під |под |under (?:the |its )?)?(?:{_NAME_NOUN})(?: of)?|під (?:ім.ям|іменем)|под именем",
    Role.AT_FIRST: rf"""спочатку|початково|первоначально|изначально|сначала|originally|initially|at first
        |(?:перш|початков|первісн|первоначальн|перв|original|first)\w{{0,2}}(?= (?:{_NAME_NOUN})\b)""",
    Role.FORMERLY: r"""раніше|колишн\w+|попередн\w+|ранее|прежн\w+|бывш\w+|предшественник\w*|(?:кол|колиш|бывш)\.
        |formerly|previously|former|previous|earlier|predecessors?
        |історія(?=:)|история(?=:)|history(?=:)|хронолог\w+(?=:)|chronology(?=:)""",
    Role.FOUNDED: rf"""(?:заснован|створен|утворен|організован|відкрит|започаткован|основан|создан|образован
        |организован|учрежд[её]н|открыт){_PASSIVE}|(?:утвори|образова){_REFLEXIVE}|вини(?:к|кл[ао])|возник(?:л[ао])?
        |(?:закладен|заложен){_PASSIVE}|(?:відкри|откры){_REFLEXIVE}|заснували|основали
        |(?:розпоча|поча|нача){_PAST} (?:свою )?(?:роботу|діяльність|работу|деятельность)
        |founded|established|(?:est|засн|осн|ств|створ|утвор)\.|created|formed|organi[sz]ed|opened|set up|chartered
        |began|started|incorporated(?! into)
        """,
    Role.RESUMED: rf"""(?:відновлен|поновлен|відроджен|відтворен|восстановлен|возобновл[её]н|возрожд[её]н|воссоздан)
        {_PASSIVE}|(?:віднови|понови|возобнови){_PAST}(?: (?:свою )?(?:роботу|діяльність|работу|деятельность))?
        |re-?established|re-?opened|re-?founded|revived|restored|resumed""",
    Role.EXISTED: rf"(?:про)?(?:існува|существова){_PAST}|існує|существует|existed",
    Role.WORKED: rf"(?:працюва|дія|функціонува|работа|действова|носи|ма){_PAST}|працює|діє|має|носить?|operate[sd]",
    Role.CLOSED: rf"""(?:ліквідован|розформован|розпущен|ликвидирован|расформирован|упраздн[её]н|распущен){_PASSIVE}
        |(?:закрит|закрыт){_PASSIVE}(?! на | для )|(?:припини|прекрати){_PAST} (?:сво[єюеё] )?
        (?:існування|діяльність|существование|деятельность)|abolished|dissolved|disbanded|liquidated
        |closed(?! for | to )|ceased to exist""",
    Role.JOINED: rf"(?:приєднан|присоедин[её]н){_PASSIVE}|(?:вли|приєдна|присоедини){_REFLEXIVE}|absorbed",
    Role.MERGED: rf"""(?:об.?єднан|злит|объедин[её]н|слит)(?:[оаіы]|ий)?|(?:об.?єдна|зли|объедини|сли){_REFLEXIVE}
        |merged|amalgamated|consolidated""",
    Role.SPLIT: rf"""(?:поділен|розділен|раздел[её]н){_PASSIVE}|(?:поділи|розділи|раздели){_REFLEXIVE}
        |split|divided""",
    Role.DOCUMENT: r"""(?:постанов|угод)(?:а|и|і|ою)|(?:наказ|указ|декрет|закон|приказ|догов[оі]р)(?:у|а|ом)?
        |(?:рішенн|розпорядженн)(?:я|ям)|(?:постановлени|решени|распоряжени|соглашени)(?:е|я|ю|ем)
        |decree|resolution|order|act|law|decision|charter|agreement""",
    Role.AFTER: r"""(?:після|после)(?! реорган\w+ (?:[ув] )?\d)|after|following|before|напередодні|накануне|when|коли
        |когда""",
    Role.RELATIVE: r"як(?:ий|а|е|у|і|ого|ому|ій)|що|де|котор\w+|где|which|that|whose|where|who",
    Role.WORD: r"[ув] справах|з питань|по (?:делам|вопросам)",
    Role.PREPOSITION: r"""[ув] (?:зв.язку|связи|складі|составе)|на (?:честь|підставі|основании)|[ув] честь
        |згідно|відповідно|согласно|з|із|зі|зо|с|со|из|до|к|від|от|за|по|для|під|под|через
        |in|on|at|by|with|from|under|within|during""",
    Role.AS: r"як|как|в качестве|as",
    Role.INTO: r"to (?:form|become|create)|forming|утворивши|образовав|у|в|во|на|into|to",
    Role.AND: r"і|й|та|а|але|и|но|and|but",
    Role.IGNORED: r"""бу(?:в|л[аои])|был[аои]?|він|вона|воно|його|її|йому|їй|он|она|оно|его|е[её]|ему|ей|цей|ця|це|цю
        |этот|эта|это|эту|вже|уже|ще|ещ[её]|ж|же|знову|вновь|снова|офіційн\w+|официальн\w+|остаточно|відбулося
        |нарешті|востаннє|однак|проте|однако|наконец|however|произошло|самостійн\w+|самостоятельн\w+|лише|лишь|тільки|только
        |сво[юєеё]|нову|новое|(?:див|см)(?!\. так)|рр?|гг?
        |was|were|is|has|had|have|been|being|it|its|this|the|an?|again|officially|formally|finally""",
}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _pattern(role: Role, phrases: str) -> str:
    """Make a named group of whole words. Line breaks only lay the phrases out, and a space is any white space."""
    joined = re.sub(r"\n *", "", phrases).replace(" ", r"\s")
    return rf"(?P<{role.name}>(?:{joined})(?![\w'’ʼ]|-\w))"


THIS = re.compile(rf"\b{_THIS}\b", re.IGNORECASE)
"""`Під цією назвою`, at the start of a note, is the heading even in the record of a former name."""

PHRASE = re.compile("|".join(_pattern(role, phrases) for role, phrases in _PHRASES.items()))
"""Like `UNTOLD_CHANGES` and `BREAK`, it is for a note in `lower_case`. Ignoring case would take five times as long."""

VERB = re.compile(
    r"""\w{2,}(?:[аеєя]но|[иуя]то|[аиіуя](?:вся|л[аои]с[яь]|лся)|[аиу]в|[аеиіу]л[аои]|[аи]л|[еиіюя]ть?ся|ує|ає|[ау]ет
    |[ао]ван[аыі]?|ован(?:ий|ный)|ed)|\w{3,}(?:[её]н[аы]?|ены)|\w*(?:йш(?:ов|л[аои])|[оеё]ш(?:[её]л|л[аои]))
    |є|має|ма(?:в|л[ао])|ді(?:є|яв|ял[ао])|[пу]о?мер|входить?|won|held|led|made|built|left|got|ran|met|lost""",
    re.VERBOSE,
)
"""Verbs by their endings. A noun that is taken for a verb only makes the reading more cautious."""

ORDER = re.compile(
    r"(?:постанов|наказ|указ|декрет|приказ|рішенн|решени|розпорядж|распоряж)\w*|законом|act|decree|order|resolution",
    re.I,
)
"""Documents that do a thing on their day. An agreement, or a law that is only cited, is carried out later."""

OF_NAME_ALONE = re.compile("перейм|переим|назв|на[йи]мен|name")
"""A verb of change with one of these in it surely changes the name. A reorganisation may leave it as it was."""

UNTOLD_CHANGES = re.compile(
    r"""(?:змінюва|меня|изменя)\w+\s(?:сво\w+\s)?(?:назв|наимен)|(?:назв|наимен)\w+\s(?:\w+\s){0,2}(?:змінюва|меня|изменя)
    |перейменувань|переименований|реорганізацій|реорганизаций|перетворень|преобразований|різні\sназви|разные\sназвания
    |changes\sof\sname|name\schanges|(?:several|various|many)\s(?:names|times|reorgani)""",
    re.VERBOSE,
)
"""The note says that there were other names, and leaves them out."""

BREAK = re.compile(
    r"""статус\s(?:універс|универс|академ|інститут|институт|колед|коллед|національн|национальн)
    |(?:university|college)\sstatus|\b(?:ста(?:в|л[аои]?)|як|как|became\san?|as\san?)\s(?:\w+\s)?
    (?:відділ|отдел|філі|филиал|факультет|підрозділ|подразделен|department|branch|division|faculty)
    |(?:припини|прекрати)\w+\s(?:роботу|работу)|\b(?:знищен|уничтожен)(?:ий|[аоеы])?\b""",
    re.VERBOSE,
)
"""A new rank, a loss of independence or a stop. Any of them may have ended the name in use."""

NATIONAL_RANK = re.compile(r"статус\sнац[іи]ональн\w+", re.IGNORECASE)
NATIONAL_WORDS = ("національний", "национальный")
STATE_WORDS = ("державний", "государственный")
"""A body that is made national adds the word to its name, and may drop one of these."""

PAUSE = re.compile(r"\b(?:знову|вновь|снова|again|тимчасово|временно|temporarily)\b", re.IGNORECASE)
"""Beside one of these, a closing may have been only for a time."""

PERSON = re.compile(
    r"""(?:ди|про)?ректор(?:ка)?|завідувач(?:ка)?|заведующ(?:ий|ая)|керівник|руководитель|засновник|основатель|доцент
    |проф(?:есс?ор)?|академ[іи]к|викладач|преподаватель|співробітник|сотрудник|випускник|выпускник|аспірант|аспирант
    |студент|[іи]нженер|director|rector|founder|professor|lecturer|curator|librarian|graduate""",
    re.IGNORECASE | re.VERBOSE,
)
"""Posts, in the nominative. Bodies that are listed with dates after one are the places where a person worked."""

PRONOUN = re.compile(r"\b(?:він|вона|воно|його|її|он|она|оно|его|е[её]|it)\b", re.IGNORECASE)

ANY_BODY = _words(
    """
    установа заклад організація підприємство колектив учреждение организация заведение предприятие коллектив вуз виш
    institution organization organisation body firm
    """
)
"""Nouns by which a note may speak of its own body, whatever that is called."""

PARTS = _words(
    """
    відділ відділення факультет кафедра філія філіал сектор секція лабораторія бібліотека музей газета журнал вулиця
    площа станція зупинка місто село отдел отделение филиал лаборатория библиотека улица станция остановка город
    branch department division faculty section laboratory library museum journal street station stop city town
    """
)
"""What a body may have, or stand beside. One of these may be given a name that the record has for the body."""

_OTHER_KINDS = _words(
    """
    агентство агенція адміністрація академія ансамбль архів асоціація банк бюро видавництво галерея гімназія
    господарство група гурток департамент дирекція друкарня експедиція завод заповідник збори інспекція інститут
    кабінет капела клініка клуб колегіум колегія коледж комбінат комісаріат комісія комітет компанія консерваторія
    концерн корпорація курси ліга лікарня ліцей майстерня міністерство наркомат обєднання обсерваторія оркестр палата
    палац парк партія артіль заказник політехніка президія рада редакція сад семінарія служба союз спілка студія суд
    театр технікум товариство трест управління університет училище фабрика федерація філармонія фонд фундація хор
    центр читальня школа будинок книгозбірня администрация академия архив ассоциация больница гимназия группа дом
    издательство институт кабинет колледж комбинат комиссариат комиссия комитет компания консерватория корпорация
    кружок курсы лицей мастерская министерство обсерватория общество объединение партия артель президиум семинария
    совет студия техникум типография товарищество университет управление федерация филармония academy administration
    agency archive archives association bank board bureau cabinet center centre chamber club college commission
    committee company conservatory corporation council federation foundation fund gallery group hospital institute
    league ministry observatory office orchestra party plant polytechnic press school seminary service society studio
    theater theatre trust union university infirmary works
    """
)
KINDS = ANY_BODY | PARTS | _OTHER_KINDS
"""Kinds of body, and of other things that a note may say were renamed."""

SUPERIOR = re.compile(
    r"(?:[ВУН]{0,2}А{1,2}[МП]?Н|РАН|МО[НЗ]|при|[Аа]кадем(?:ії|ии)|Міністерства|Министерства|Нарком\w+|of the)\b"
)
"""The start of words that follow a name and only say whom the body was under."""

NAMED = ("named", "названий", "названо")
"""With a year, these say that a name was given then, and not only that it was in use."""

NAMED_AFTER = "імені"
SYNONYMS = (
    dict.fromkeys(("ім", "имени", "им"), NAMED_AFTER)
    | dict.fromkeys(("та", "й", "и"), "і")
    | {"&": "and", "centre": "center", "theatre": "theater", "organisation": "organization"}
)
MINOR_WORDS = frozenset({"і", "з", "у", "в", "по", "при", "and", "of", "for"})
"""Words that give no letter to an acronym."""

CONTRACTIONS = {
    "ін-т": "інститут",
    "ин-т": "институт",
    "ун-т": "університет",
    "б-к": "бібліотек",
    "т-в": "товариств",
    "о-в": "обществ",
    "м-в": "міністерств",
    "вид-в": "видавництв",
    "изд-в": "издательств",
    "ф-т": "факультет",
    "з-д": "завод",
    "уч-щ": "училищ",
    "с.-г": "сільськогосподарськ",
    "с.-х": "сельскохозяйственн",
}
RUSSIAN_SPELLINGS = {"университет": "університет", "библиотек": "бібліотек", "министерств": "міністерств"}
"""Both languages contract these words alike, so they are compared in one spelling."""
ABBREVIATIONS = _words(
    """
    ім им імені м г с смт вул ул просп проф акад св ст див см напр обл st no dr prof mr mrs
    """
)
"""A full stop after one of these ends no sentence, though a capital letter follows."""
