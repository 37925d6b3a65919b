"""The words by which a column is known when its unit does not settle it. Lower case, without accents."""

import re
import unicodedata
from functools import lru_cache

_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "æ": "ae", "œ": "oe", "ı": "i", "đ": "d"})


def fold(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_PLAIN_LETTERS)
    return unicodedata.normalize("NFC", "".join(letter for letter in letters if not "\u0300" <= letter <= "\u036f"))


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """`accelerometerAccelerationX` and `Acc_X1` as separate words: "accelerometer acceleration x", "acc x 1"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    return " ".join(re.findall(r"[a-z]+|[0-9]+|[^\W_a-z0-9]+", fold(spaced)))


def any_of(words: str) -> re.Pattern[str]:
    """A * stands for any letters, and a _ for a space."""
    choices = (re.escape(fold(word)).replace(r"\*", r"\w*").replace("_", " ") for word in words.split())
    return re.compile(rf"\b(?:{'|'.join(choices)})\b")


TIME = any_of(
    "*time* t ts elapsed epoch unix utc clock date millis* micros* nanos* sec secs second* minute* *zeit* dauer tid "
    "tiden tidspunkt kl klokke* klocka* tijd temps heure duree tiempo hora tempo ora czas godzina cas aika ido zaman "
    "время час χρονος *时间* *時間* *時刻* 시간"
)
CLOCK = any_of("clock uhrzeit uhr kl klokke* klocka* heure hora ora godzina hh hrs time_of_day")
LOAD = any_of(
    "load* force* f p tension pull weight mass *kraft* last belastung gewicht belastning vaegt vikt vekt traek* "
    "*kracht belasting charge effort poids carga fuerza forca peso carico forza sila obciazenie zatizeni voima kuorma "
    "ero kuvvet yuk сила усилие нагрузка вес *力 *荷重* *载荷* *負荷* 하중"
)
MOVEMENT = any_of(
    "move* disp* extension* elong* settle* stroke travel deflect* deform* dial* gauge lvdt position crosshead heave "
    "uplift slip *weg verschiebung verformung setzung messuhr flytning bevaegelse forskydning saetning maleur "
    "forskjutning verplaatsing deplacement allongement course desplaz* desloc* spostamento corsa przemieszczenie "
    "posun* siirtyma перемещение ход осадка *位移* *変位* ストローク 변위"
)
# What a test aims at or has reached so far, rather than what is measured now.
DERIVED = any_of(
    "target set setpoint command nominal planned soll* limit max* min peak tare raw increment* delta change"
)
CHANGE = any_of(
    "incr* change diff* zuwachs *anderung *aendring *endring *andring tilvaekst toename verschil ecart variation "
    "variacion variazione przyrost prirustek приращение"
)
TOTAL = any_of(
    "total* cumul* kumul* accumul* akkumul* acumul* sum summe suma gesamt* insgesamt samlet i_alt ialt totaal общая"
)
# What tells one pin's rows from another's.
_PINS = (
    "pin stake peg anchor specimen *anker *nagel hering plok* spyd jordspyd haring piquet ancrage eprouvette estaca "
    "anclaje probeta picchetto kotwa анкер образец"
)
PIN = any_of(_PINS)
PIN_OR_TEST = any_of(f"{_PINS} test trial versuch probe pruf* prove forsog prov proef essai ensayo prova proba")
CYCLE = any_of("cycle* *zyklus cyklus ciclo step stage phase stufe trin")
PLACE = any_of(
    "position pos location place spot corner ort stelle standort lage sted placering plats plaats locatie lieu "
    "emplacement lugar ubicacion posicion posizione miejsce место"
)
ANGLE = any_of("angle* *winkel *vinkel* vinkler *hoek angulo angolo kat *kulma uhel угол")
_DIAMETERS = "diam* dia o *durchmesser *diameter srednica halkaisija диаметр"
_DEPTHS = "depth embedment *tiefe *dybde *djup *diepte profond* profund* glebokosc syvyys hloubka глубина"
DIAMETER, DEPTH = any_of(_DIAMETERS), any_of(_DEPTHS)
DIMENSION = any_of(f"{_DIAMETERS} {_DEPTHS} length width thickness altitude elevation accuracy laengde lange longueur")

ACCELERATION = any_of(
    "a acc accs accel* acel* accl* *acc gf g_f gforce g_force *beschleunigung* versnelling zrychleni akcel* "
    "przyspieszenie kiihtyvyys gyorsulas ivme* ускорение акселерометр *加速* 가속*"
)
GRAVITY = any_of("grav* schwer* tyngde* zwaartekracht pesanteur *重力*")
WITH_OR_WITHOUT = any_of("with without including excluding incl excl no minus plus mit ohne avec sans")
OTHER_SENSOR = any_of(
    "gyr* giro* w omega rot* ang* euler quat* q dq dv orient* attitude tilt incl roll pitch yaw mag magn* compass b m "
    "vel* v speed pos position* location disp* bias offset jerk std mean rms drehrate гироскоп* *陀螺* *磁* *角*"
)
MAGNITUDE = any_of(
    "abs* total resultant magnitude norm* modul* betrag vector vm a_t at tg_f абсолютное *绝对* *絶対* *絕對*"
)
VERTICAL = any_of("vert* up lodret senkrecht")

WIND = any_of("*wind* *vind* vent viento vento wiatr* tuul* anemo* ws wspd ff ветер ветра *風速* *风速*")
GUST = any_of(
    "*gust* gst *boe* *böe* *stød* *stoot* *stoten *kast vindby* byvind rafale* racha* rafaga* raffica poryw* puuska* "
    "порыв*"
)

NODE = any_of(
    "node* joint* point* support* anchor* knoten* *lager knude* knoop* nod noeud* nudo* nodo* wezel uzel узел punkt"
)
CASE = any_of(
    "case* *case comb* *kombination* komb* lc l_c co lf lk load loading lastfall lasttilfaelde belastinggeval cas caso "
    "przypadek stav загружение"
)
SUMMARY = any_of(
    "σ sum sums summe summa som somme suma soma somma total* gesamt* i_alt resultant* check precision verification "
    "mean average avg mittelwert std stdev"
)
_SUMMARY_FILLER = any_of(
    "of and with the all der die und val* reac* reak* forc* load* supp* *lager* last* *kraft* corresponding "
    "x y z fx fy fz px py pz mx my mz"
)
EXTREME = any_of("max min maximum minimum maxima minima extrem*")

_FORCE_COMPONENT = re.compile(r"[fprm] ?[xyz123]|[xyz]|(a|acc|g ?f) ?[xyz]")


def is_summary(text: str) -> bool:
    """True of "Sum of reac." and "Max PZ", but not of a name such as "Check point A"."""
    words = words_of(text.replace("∑", "Σ"))
    rest = _SUMMARY_FILLER.sub("", EXTREME.sub("", SUMMARY.sub("", words)))
    return words.startswith("σ") or (bool(SUMMARY.match(words) or EXTREME.match(words)) and not rest.strip())


def is_known(words: str) -> bool:
    """Whether a heading of these words would mean something to us."""
    return bool(_FORCE_COMPONENT.fullmatch(words)) or any(
        pattern.search(words) for pattern in (TIME, LOAD, MOVEMENT, ACCELERATION, NODE, CASE, WIND, GUST)
    )
