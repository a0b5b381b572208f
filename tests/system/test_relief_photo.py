"""panto relief from one picture that has the faults of a real photo."""

import numpy as np
import pytest
from PIL import Image

SIDE, RADIUS = 160, 62
Y, X = np.mgrid[SIDE - 1:-1:-1, :SIDE] - SIDE / 2 + 0.5
BALL = np.sqrt(np.clip(RADIUS**2 - X**2 - Y**2, 0, None))
MOTTLED = 1 + 0.03 * np.sin(X / 3.1 + np.sin(Y / 4)) * np.sin(Y / 2.7)
GUESS = "Warning: the shape is only a guess"


def recover(panto, heights, lean, paint=MOTTLED, ambient=0.0, contrast=0.9):
    """A rough surface before a grey cloth. Returns the summary, and the heights."""
    down, across = np.gradient(heights)
    lit = (np.sqrt(1 - np.dot(lean, lean)) - across * lean[0] + down * lean[1])
    lit = np.clip(lit / np.sqrt(1 + across**2 + down**2), 0, 1)**contrast
    grey = np.where(heights > 0, paint * (ambient + (1 - ambient) * lit), 0.06)
    Image.fromarray((200 * grey + 0.5).astype(np.uint8)).save("photo.png")
    said = panto("relief", "photo.png", "-o", "out.csv", "--set", "camera.mm_per_pixel=1",
                 "--set", "camera.gamma=1").stdout
    return said, np.loadtxt("out.csv", delimiter=",")


def miss(found, true):
    return (found - true)[true > 0].std() / true.max()


@pytest.mark.parametrize("lean, ambient", [
    ((0.1, 0.1), 0), ((-0.3, 0.4), 0), ((0.5, -0.5), 0), ((0.4, 0.2), 0.25)])
def test_a_ball_is_whole_although_a_part_of_it_is_in_shadow(panto, lean, ambient):
    said, found = recover(panto, BALL, lean, ambient=ambient)
    assert miss(found, BALL) < 0.06 and "Warning" not in said, said
    assert (found > 0).sum() == pytest.approx((BALL > 0).sum(), rel=0.06)
    assert [float(word) for word in said.split()[2:4]] == pytest.approx(lean, abs=0.06)


def test_shading_shows_how_flat_a_round_object_is(panto):
    _, found = recover(panto, BALL / 2, (0.3, 0.3))
    assert found.max() == pytest.approx(RADIUS / 2, rel=0.2)


def test_shading_shows_a_dent_that_the_outline_does_not(panto):
    dent = 5 * np.exp(-((X + 18)**2 + (Y + 5)**2) / 120) * (BALL > 0)
    _, whole = recover(panto, BALL, (0.5, 0.1))
    _, dented = recover(panto, BALL - dent, (0.5, 0.1))
    sunk = whole - dented
    assert sunk[dent > 4].mean() - np.median(sunk[BALL > 0]) > 1.5


def test_stripes_do_not_cut_an_object_apart_and_bring_a_warning(panto):
    said, found = recover(panto, BALL, (0.2, 0.2), paint=np.where(X // 8 % 2, 1, 0.65))
    assert GUESS in said and "Light from" in said and miss(found, BALL) < 0.1


@pytest.mark.parametrize("heights, lean, paint, contrast", [
    (BALL, (0.2, 0.2), MOTTLED, 3.0),
    ((BALL > 0) * 1e-3, (0, 0), MOTTLED, 1),
    (np.sqrt(130**2 - X**2 - Y**2), (0, 0), 1, 1),
], ids=["wrong tone curve", "no shading", "no outline"])
def test_a_guess_is_called_a_guess(panto, heights, lean, paint, contrast):
    assert GUESS in recover(panto, heights, lean, paint, contrast=contrast)[0]
