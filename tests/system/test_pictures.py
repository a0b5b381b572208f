"""One photo, saved in every way that people save them, gives the same outline."""

import json
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageFilter

SCALE = ["--set", "camera.mm_per_pixel=0.1"]
# A dark 30 x 15 mm patch, off centre so that any turn or flip shows.
WANTED_BOX_MM = [10, 20, 40, 35]


def photo():
    grey = np.full((400, 601), 220, np.uint8)
    grey[50:200, 100:400] = 20
    return Image.fromarray(grey).filter(ImageFilter.GaussianBlur(0.6))


def deep(image):
    return np.asarray(image).astype(">u2") * np.uint16(257)


def save_interlaced_png(image, path):
    def chunk(kind, data):
        return struct.pack(f">I4s{len(data)}sI", len(data), kind, data, zlib.crc32(kind + data))

    adam7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2),
             (0, 1, 1, 2)]
    rgb = np.dstack([deep(image)] * 3).astype(">u2")
    rows = b"".join(b"\0" + row.tobytes() for x, y, dx, dy in adam7 for row in rgb[y::dy, x::dx])
    header = struct.pack(">IIBBBBB", *image.size, 16, 2, 0, 0, 1)
    Path(path).write_bytes(b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header)
                           + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b""))


def save_run_length_bmp(image, path):
    runs = b""
    for row in np.asarray(image)[::-1]:
        runs += b"\0\3" + bytes(row[:3]) + b"\0"
        runs += b"".join(bytes([1, value]) for value in row[3:]) + b"\0\0"
    palette = b"".join(bytes([level] * 3 + [0]) for level in range(256))
    header = struct.pack("<2sI4xIIiiHHI20x", b"BM", 0, 54 + 1024, 40, *image.size, 1, 8, 1)
    Path(path).write_bytes(header + palette + runs + b"\0\1")


def save_black_on_transparent(image, path):
    black = Image.new("L", image.size)
    Image.merge("LA", [black, image.point(lambda level: 255 - level)]).save(path, "PNG")


def save_padded_progressive_jpeg(image, path):
    image.convert("RGB").save(path, "JPEG", quality=97, progressive=True)
    Path(path).write_bytes(Path(path).read_bytes()[:-2] + bytes(40) + b"\xff\xd9")


def save_turned_by_exif(image, path):
    exif = Image.Exif()
    exif[0x0112] = 6
    image.save(path, "JPEG", quality=97, exif=exif)


def saver(mode, kind, **options):
    return lambda image, path: image.convert(mode).save(path, kind, **options)


SAVERS = {
    "grey-jpeg": saver("L", "JPEG", quality=97),
    "colour-jpeg": saver("RGB", "JPEG", quality=97),
    "progressive-jpeg": saver("RGB", "JPEG", quality=97, progressive=True),
    "padded-progressive-jpeg": save_padded_progressive_jpeg,
    "cmyk-jpeg": saver("CMYK", "JPEG", quality=97),
    "exif-turned-jpeg": save_turned_by_exif,
    "colour-png": saver("RGB", "PNG"),
    "paletted-png": saver("P", "PNG"),
    "alpha-png": saver("RGBA", "PNG"),
    "transparent-png": save_black_on_transparent,
    "16-bit-interlaced-png": save_interlaced_png,
    "paletted-bmp": saver("P", "BMP"),
    "colour-bmp": saver("RGB", "BMP"),
    "32-bit-bmp": saver("RGBA", "BMP"),
    "run-length-bmp": save_run_length_bmp,
    "pgm": saver("L", "PPM"),
    "ppm": saver("RGB", "PPM"),
    "16-bit-pgm": lambda image, path: Path(path).write_bytes(
        b"P5 %d %d 65535\n" % image.size + deep(image).astype(">u2").tobytes()),
}


def outline_box_mm(panto, path):
    panto(*SCALE, "outline", path, "-o", "out.json")
    (patch,) = json.loads(Path("out.json").read_text())["patches"]
    return np.r_[np.min(patch["outer"], axis=0), np.max(patch["outer"], axis=0)]


@pytest.mark.parametrize("kind", SAVERS)
def test_any_ordinary_file_reads_like_a_clean_one(panto, kind):
    photo().save("clean.png")
    SAVERS[kind](photo(), "misnamed.jpg")
    clean = outline_box_mm(panto, "clean.png")
    assert clean == pytest.approx(WANTED_BOX_MM, abs=0.08)
    assert outline_box_mm(panto, "misnamed.jpg") == pytest.approx(clean, abs=0.01)


@pytest.mark.parametrize("kind", SAVERS)
def test_a_truncated_file_is_refused(panto, kind):
    SAVERS[kind](photo(), "whole")
    whole = Path("whole").read_bytes()
    Path("cut").write_bytes(whole[:len(whole) * 9 // 10])
    assert "cut short" in panto(*SCALE, "outline", "cut", "-o", "out.json", status=1).stderr
    assert not Path("out.json").exists()


def test_a_progressive_jpeg_whose_last_scan_was_wiped_is_refused(panto):
    SAVERS["progressive-jpeg"](photo(), "whole")
    whole = Path("whole").read_bytes()
    kept = whole[:whole.rindex(b"\xff\xc4")]
    Path("wiped").write_bytes(kept.ljust(len(whole) - 2, b"\0") + b"\xff\xd9")
    assert "scans" in panto(*SCALE, "outline", "wiped", "-o", "out.json", status=1).stderr


def test_a_file_past_the_size_limit_is_refused_unread(panto):
    with open("huge.jpg", "wb") as file:
        file.truncate(2**40)
    assert "limit" in panto(*SCALE, "outline", "huge.jpg", "-o", "out.json", status=1).stderr


def test_more_patches_than_the_limit_are_refused(panto):
    cell = np.full((16, 16), 220, np.uint8)
    cell[4:12, 4:12] = 20
    Image.fromarray(np.pad(np.tile(cell, (72, 72)), 40, constant_values=220)).save("many.png")
    done = panto("--set", "camera.mm_per_pixel=1", "outline", "many.png", "-o", "o.json", status=1)
    assert "5184 patches are past the limit of 5000" in done.stderr
