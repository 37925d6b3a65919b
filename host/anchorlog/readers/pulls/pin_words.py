"""What crews write on a sheet of pins, beside the loads."""

import re

from anchorlog.readers.tabular.words import LOAD, PIN_OR_TEST, any_of, is_summary, words_of

ZONE = any_of("zone zona omrade area bereich gebiet gebied secteur sector settore strefa vyohyke зона")
DAY = any_of("date dato datum *datum *dato fecha data dated tested paivamaara pvm tarih дата")
HORIZONTAL = any_of(
    "horiz* horis* orizz* vandret* vannrett vagrat* waagerecht* waagrecht* poziom* vaaka* ground terraen* jord* boden "
    "gelande maaiveld sol suelo terreno горизонт*"
)
PLUMB = any_of("vert* plumb lod lodret* loddrett lodrat* senkrecht* lot lotrecht* loodrecht pion* pysty* вертикал*")
TILT = any_of("incl* tilt rake haeldning helning lutning neigung helling")
AGAIN = any_of("again retest* re_test* repeat* igen igjen omprove gentag* nochmal wiederholung erneut opnieuw bis")
OUTCOME = any_of(
    "result* outcome status verdict pass passed ok held holds approved godkendt bestaet holdt ergebnis bestanden "
    "gehalten uitslag godkand godkjent conforme esito wynik tulos результат"
)
FAILED = any_of(
    "fail* nok not_ok not_held not_hold reject* void invalid pull*_out pullout came_out come_out came_up came_loose "
    "gave_way let_go slip* slid* crept creep* moved moving lifted broke* bent snapped "
    "fejl* dumpet kasseret ikke_ok ikke_godkendt ikke_bestaet holdt_ikke svigt* brud trukket_op trukket_ud kom_op "
    "gik_op gled skred gik_los knaek* bojet underkjent underkand* ej_ok ej_godkand* slapp* lossna* "
    "versag* durchgefallen nicht_ok nicht_bestanden nicht_gehalten nio n_i_o *rausgezogen ausgezogen gerutscht "
    "gelockert bruch gebrochen verbogen afgekeurd gefaald bezweken uitgetrokken niet_ok "
    "echec echoue arrach* rupture refuse "
    "non_conforme gliss* fallo fallid* arrancad* rechazad* falh* reprovad* fallit* sfilat* cedut* wyrwan* negatyw* "
    "hylatty отказ вырван*"
)
YES = any_of(
    "ok okay p pass passed yes y true good fine held holds approved ja j godkendt bestaet holdt godkand godkjent "
    "i_o io bestanden gehalten gut goed goedgekeurd oui conforme bon si sim apto tak pozytywny kylla hyvaksytty да"
)
NO = any_of("no n not none never false without nej nei nein nee non ikke ingen ej inte nicht kein* geen niet pas sans")
COMPASS = any_of(
    "n s e w v o ne nw se sw nv no so sv north* south* east* west* nord* syd* ost* vest* vast* sud* sor* noord* zuid* "
    "oost* est ouest norte sur este oeste ovest left right front back centre center middle"
)

_STATISTICS = (
    "mean average avg median lowest least smallest weakest highest min max minimum maximum total sum "
    "gennemsnit* gns snit middel middelvaerdi laveste mindste hojeste storste i_alt ialt gjennomsnitt* snitt minste "
    "medel medelvarde genomsnitt* lagsta minsta hogsta mittel mittelwert durchschnitt* kleinste* niedrigste* hochste* "
    "gemiddeld* laagste hoogste totaal moyen* mini maxi plus_faible plus_bas* media medio promedio minim* maxim* "
    "massim* sredni* najnizsz* prumer keskiarvo pienin atlag ortalama средн* минимум максимум итого"
)
STATISTIC = any_of(_STATISTICS)
_WORKED_OUT = any_of(
    f"{_STATISTICS} target required design allowable permissible working characteristic governing capacity swl wll "
    "mal krav regningsmaessig* baereevne tilladelig mindestwert soll* ziel* bemessung* zulassig* doel cible objectif "
    "objetivo obiettivo"
)
_BESIDE = re.compile(r"\b(of|af|av|von|van|de) (the )?([0-9]+|three|tre|drei|all)\b|(?<=\D )1 6\b")
_FILLER = any_of("of the all value* vaerdi wert waarde valeur valor result* pins tests kn kg dan t")


def is_worked_out(name: str) -> bool:
    """True of "Gennemsnit" and "Lowest load / 1.6", but not of a place such as "Max bar"."""
    words = words_of(name)
    rest = _BESIDE.sub("", words)
    for pattern in (_WORKED_OUT, _FILLER, LOAD, PIN_OR_TEST):
        rest = pattern.sub("", rest)
    return is_summary(name) or (bool(_WORKED_OUT.search(words)) and not rest.strip())


def without_again(name: str) -> str:
    """The position that "east (retest)" is at."""
    return " ".join(word for word in name.split() if not AGAIN.fullmatch(words_of(word))).strip(" ,-") or name


def is_like(name: str, others: list[str]) -> bool:
    """Whether it belongs to the same series of names: P4 after P3, D after C, or west after north."""
    return _series(name) in set(map(_series, others)) - {None}


def follow_a_series(names: list[str]) -> bool:
    """Whether all are named in one way, so that another kind of name stands out."""
    return len(found := set(map(_series, names))) == 1 and None not in found


def _series(name: str) -> str | None:
    words = words_of(name)
    if re.search("[0-9]", _BESIDE.sub("", words)):
        return "number"
    return "letter or direction" if len(words) <= 2 or COMPASS.search(words) else None
