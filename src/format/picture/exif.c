#include "format/picture/exif.h"

#include <string.h>

enum { TIFF_MAGIC = 42, TIFF_ENTRY_BYTES = 12, TIFF_SHORT = 3, TIFF_LONG = 4 };
enum { ORIENTATION_TAG = 0x0112 };
enum { JPEG_APP1 = 0xE1, JPEG_START_OF_SCAN = 0xDA };
enum { EXIF_MARK_BYTES = 6, PNG_MARK_BYTES = 8, PNG_CHUNK_FRAME_BYTES = 12 };

typedef struct {
    const uint8_t *bytes;
    size_t size;
    bool little_endian;
} Block;

static bool holds(Block block, size_t offset, size_t size)
{
    return offset <= block.size && size <= block.size - offset;
}

/* Empty unless all of it is there. */
static Block part_of(Block block, size_t offset, size_t size)
{
    return holds(block, offset, size) ? (Block){block.bytes + offset, size, block.little_endian}
                                      : (Block){0};
}

/* 0 unless all of it is there. */
static uint32_t whole_number(Block block, size_t offset, size_t size)
{
    Block digits = part_of(block, offset, size);
    uint32_t number = 0;
    for (size_t i = 0; i < digits.size; i++)
        number = number << 8 | digits.bytes[block.little_endian ? size - 1 - i : i];
    return number;
}

static bool starts_with(Block block, const char *mark)
{
    return block.bytes && holds(block, 0, strlen(mark)) && !memcmp(block.bytes, mark, strlen(mark));
}

static Block find_in_jpeg(Block file)
{
    for (size_t at = 2; holds(file, at, 4);) {
        uint8_t marker = file.bytes[at + 1];
        if (file.bytes[at] != 0xFF || marker == 0xFF || !marker) { /* padding */
            at++;
            continue;
        }
        size_t length = whole_number(file, at + 2, 2); /* which counts its own two bytes */
        if (marker == JPEG_START_OF_SCAN || length < 2)
            break;
        Block segment = part_of(file, at + 4, length - 2);
        if (marker == JPEG_APP1 && starts_with(segment, "Exif"))
            return segment;
        at += 2 + length;
    }
    return (Block){0};
}

static Block find_in_png(Block file)
{
    for (size_t at = PNG_MARK_BYTES; holds(file, at, PNG_CHUNK_FRAME_BYTES);) {
        size_t length = whole_number(file, at, 4);
        Block type = part_of(file, at + 4, 4);
        if (!holds(file, at + 8, length) || starts_with(type, "IEND"))
            break;
        if (starts_with(type, "eXIf"))
            return part_of(file, at + 8, length);
        at += PNG_CHUNK_FRAME_BYTES + length;
    }
    return (Block){0};
}

/* Only the first directory counts: the next one describes the thumbnail. */
static uint32_t read_tag(Block tiff)
{
    tiff.little_endian = starts_with(tiff, "II");
    if ((!tiff.little_endian && !starts_with(tiff, "MM")) || whole_number(tiff, 2, 2) != TIFF_MAGIC)
        return 0;
    size_t directory = whole_number(tiff, 4, 4), count = whole_number(tiff, directory, 2);
    for (size_t i = 0; i < count; i++) {
        Block entry = part_of(tiff, directory + 2 + i * TIFF_ENTRY_BYTES, TIFF_ENTRY_BYTES);
        uint32_t type = whole_number(entry, 2, 2);
        if (whole_number(entry, 0, 2) == ORIENTATION_TAG && whole_number(entry, 4, 4) == 1 &&
            (type == TIFF_SHORT || type == TIFF_LONG))
            return whole_number(entry, 8, type == TIFF_SHORT ? 2 : 4);
    }
    return 0;
}

ExifOrientation exif_orientation(const Bytes *file)
{
    Block whole = {(const uint8_t *)file->data, file->size, false}, exif = {0};
    if (starts_with(whole, "\xFF\xD8"))
        exif = find_in_jpeg(whole);
    else if (starts_with(whole, "\x89PNG"))
        exif = find_in_png(whole);
    /* JPEG's mark, which some programs copy into a PNG too. */
    if (starts_with(exif, "Exif"))
        exif = part_of(exif, EXIF_MARK_BYTES, exif.size - EXIF_MARK_BYTES);
    uint32_t tag = read_tag(exif);
    return tag >= EXIF_UPRIGHT && tag <= EXIF_TURN_ANTICLOCKWISE ? (ExifOrientation)tag
                                                                 : EXIF_UPRIGHT;
}

bool exif_turn_upright(Image *image, ExifOrientation orientation, Error *error)
{
    /* Whether the axes swap, and which of the stored ones are read backwards. */
    static const struct {
        bool swap, from_right, from_bottom;
    } ways[] = {
        [EXIF_MIRROR_LEFT_RIGHT] = {false, true, false}, [EXIF_HALF_TURN] = {false, true, true},
        [EXIF_MIRROR_TOP_BOTTOM] = {false, false, true}, [EXIF_TRANSPOSE] = {true, false, false},
        [EXIF_TURN_CLOCKWISE] = {true, false, true},     [EXIF_TRANSVERSE] = {true, true, true},
        [EXIF_TURN_ANTICLOCKWISE] = {true, true, false}};
    if (orientation <= EXIF_UPRIGHT || orientation > EXIF_TURN_ANTICLOCKWISE)
        return true;
    bool swap = ways[orientation].swap;
    long width = image->width, height = image->height;
    long across = ways[orientation].from_right ? -1 : 1;
    long down = ways[orientation].from_bottom ? -width : width;
    long first = (across < 0 ? width - 1 : 0) + (down < 0 ? (height - 1) * width : 0);
    long step_x = swap ? down : across, step_y = swap ? across : down;
    Image upright;
    if (!image_create(&upright, swap ? height : width, swap ? width : height, error) ||
        (image->deep && !image_add_depth(&upright, error))) {
        image_free(&upright);
        return false;
    }
    for (long y = 0, to = 0; y < upright.height; y++) {
        for (long x = 0, from = first + y * step_y; x < upright.width; x++, to++, from += step_x) {
            upright.pixels[to] = image->pixels[from];
            if (image->deep)
                upright.deep[to] = image->deep[from];
        }
    }
    image_free(image);
    *image = upright;
    return true;
}
