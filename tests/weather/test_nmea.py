import pytest
from hypothesis import given
from hypothesis import strategies as st
from pynmeagps import GET, NMEAMessage, NMEAReader

from anchorcore.windnmea import MwvReader, checksum, sentence


def line(body):
    return b"$%s*%s\r\n" % (body, checksum(body))


@given(st.integers(0, 9999), st.sampled_from([("M", 1), ("N", 0.514444), ("K", 0.277778)]))
def test_it_reads_what_pynmeagps_writes_and_the_other_way_round(tenths, unit):
    letter, size_ms = unit
    theirs = NMEAMessage("WI", "MWV", GET, payload=["230", "R", f"{tenths / 10}", letter, "A"]).serialize()
    assert MwvReader().feed(theirs) == [pytest.approx(tenths / 10 * size_ms, rel=1e-5)]
    assert NMEAReader.parse(sentence(tenths / 10)).payload[2:] == [f"{tenths / 10:.2f}", "M", "A"]


@pytest.mark.parametrize(
    ("body", "speeds_ms"),
    [
        (b"IIMWV,120,R,010.00,P,00", [4.4704]),
        (b"IIMWV,,R,600,F,A", [3.048]),
        (b"IIMWV,120,T,10,M", [10]),
        (b"IIMWV,120,R,10,M,V", [None]),
        (b"IIMWV,120,R,10,M,04", [None]),
        (b"IIMWV,120,R,,M,A", [None]),
        (b"IIMWV,120,R,nan,M,A", [None]),
        (b"IIMWV,120,R,-3,M,A", [None]),
        (b"IIMWV,120,R,10,X,A", [None]),
        (b"IIVWR,120,R,10,M,A", []),
    ],
)
def test_units_and_void_readings(body, speeds_ms):
    assert MwvReader().feed(line(body)) == pytest.approx(speeds_ms)


def test_a_boats_true_wind_is_not_counted_twice():
    assert MwvReader().feed((line(b"IIMWV,1,R,5,M,A") + line(b"IIMWV,1,T,6,M,A")) * 2) == [5, 5]


def test_a_cut_or_changed_line_counts_for_nothing():
    whole = sentence(18.5)
    for at in range(len(whole) - 2):
        assert MwvReader().feed(whole[:at] + b"\r\n") == []
        assert MwvReader().feed(whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]) == []


@given(st.binary(max_size=600), st.integers(1, 30))
def test_a_sentence_is_found_after_any_noise_in_pieces_of_any_size(noise, size):
    data, reader = noise + sentence(7.25), MwvReader()
    speeds_ms = [speed for at in range(0, len(data), size) for speed in reader.feed(data[at : at + size])]
    assert speeds_ms == [7.25]
