"""Sound power by wind speed, and the ground that the sound crosses."""

import numpy as np
import pytest

import windopt as wo

HZ = [63, 125, 250, 500, 1000, 2000, 4000, 8000]
THIRDS_HZ = [50, 63, 80, 100, 125, 160, 200, 250, 315, 400, 500, 630]
THIRDS_HZ += [800, 1000, 1250, 1600, 2000, 2500, 3150, 4000, 5000, 6300, 8000, 10000]
LOUDEST = np.array([86, 93, 97, 99, 99.5, 97, 91, 78])
BELOW = {7: 2.5, 9: 0, 10: 0.5}  # by wind speed
OCTAVES = [[speed, *(LOUDEST - less).tolist()] for speed, less in BELOW.items()]
THIRDS = [[row[0], *(np.repeat(row[1:], 3) - 10 * np.log10(3))] for row in OCTAVES]
TOTALS = [[speed, 105 - less] for speed, less in BELOW.items()]
# By hand from ISO 9613-2, for a house 500 m from the turbine over hard ground.
FROM_OCTAVES = 41.08
FROM_TOTAL = 41.22


def csv(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.fixture
def heard(load, noted):
    def heard(sound_power, ground=0):
        files = {}
        if isinstance(sound_power, str):
            files = {"sound.csv": sound_power}
            sound_power = "sound.csv"
        noise = {"houses": [[1000, 1500]], "sound_power": sound_power, "height": 4}
        scenario, notes = noted(load, files, noise=noise | {"ground": ground})
        return scenario.evaluate([(1000, 1000)]).noise_db, notes

    return heard


@pytest.mark.parametrize(
    ("given", "level_db"),
    [
        (csv(["Wind speed (m/s)", *(f"{hz} Hz" for hz in HZ)], *OCTAVES), FROM_OCTAVES),
        (csv(["Mode 0"], ["v10", *HZ[:4], "1k", "2k", "4k", "8k"], *OCTAVES), FROM_OCTAVES),
        (csv(["ws", *HZ, "LWA"], *([*row, 105] for row in OCTAVES)), FROM_OCTAVES),
        (csv(["speed", *THIRDS_HZ], *THIRDS), FROM_OCTAVES),
        (csv(*zip(["Hz", *HZ], *OCTAVES, strict=True), ["Total", 1, 2, 3]), FROM_OCTAVES),
        (csv(["Wind speed (m/s)", "Sound power (dB(A))"], *TOTALS), FROM_TOTAL),
        (csv(["Wind speed", "LWA"], ["m/s", "dB(A)"], *TOTALS, ["11 to cut-out", 104]), FROM_TOTAL),
        (csv(*zip(["Wind speed (m/s)", "LwA"], *TOTALS, strict=True)), FROM_TOTAL),
        (TOTALS, FROM_TOTAL),
        (dict(TOTALS), FROM_TOTAL),
        (OCTAVES, FROM_OCTAVES),
        ({row[0]: row[1:] for row in OCTAVES}, FROM_OCTAVES),
    ],
    ids=range(12),
)
def test_the_loudest_wind_speed_is_taken(heard, given, level_db):
    found_db, notes = heard(given)
    assert found_db == pytest.approx(level_db, abs=0.02)
    assert "loudest" in notes
    assert "not used" not in notes


@pytest.mark.parametrize(
    "given",
    [
        csv(HZ, LOUDEST),
        csv(["Frequency (Hz)", "Lw (dBA)"], *zip(HZ, LOUDEST, strict=True)),
        dict(zip(HZ, LOUDEST.tolist(), strict=True)),
    ],
    ids=range(3),
)
def test_one_spectrum_needs_no_note(heard, given):
    assert heard(given) == (pytest.approx(FROM_OCTAVES, abs=0.02), "")


def test_eight_totals_are_no_likely_spectrum(heard):
    assert "no likely spectrum" in heard([95, 98, 101, 103.5, 105, 105, 105, 105])[1]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (csv(["speed", *HZ[:-1]], OCTAVES[0][:-1]), "each octave from 63 to 8000"),
        (csv(["speed", "LWA mode 0", "LWA mode 1"], [8, 105, 103]), "could each be"),
        (csv(["Levels in dB(Z)"], ["speed", *HZ], *OCTAVES), "not in dB.A."),
        ([[8, 104, 105]], "rows that each have a wind speed"),
        ([97, 100, 105], "by wind speed as rows"),
    ],
    ids=range(5),
)
def test_a_refusal_names_the_real_cause(heard, given, message):
    with pytest.raises(wo.InputError, match=message):
        heard(given)


def test_porous_ground_gets_a_note(heard):
    level_db, notes = heard(LOUDEST.tolist(), ground=1)
    assert level_db < FROM_OCTAVES - 3
    assert "too low for a permit" in notes
    assert not heard(LOUDEST.tolist(), ground=0.5)[1]


@pytest.mark.parametrize(
    "table",
    [
        csv(["Wind speed", "Mode 0"], [3, "-"], *TOTALS),
        csv(["Wind speed", 3, 7, 9], ["LWA", "-", 102, 105]),
    ],
)
def test_speeds_without_a_level_are_skipped(heard, table):
    assert heard(table)[0] == pytest.approx(FROM_TOTAL, abs=0.05)


def test_an_unlikely_spectrum_is_noted_once(heard):
    _, notes = heard([95, 97, 99, 101, 103, 104, 105, 105])
    assert notes.count("no likely spectrum") == 1
