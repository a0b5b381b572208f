/* The largest input that panto takes. Each is checked before memory is taken for the input. */
#pragma once

enum {
    LIMIT_PICTURE_PIXELS = 120 * 1000 * 1000,
    LIMIT_PICTURE_SIDE_PX = 30000,
    LIMIT_PICTURE_BYTES = 512 * 1024 * 1024,
    LIMIT_PATCHES = 5000,
    LIMIT_VERTICES = 5 * 1000 * 1000, /* over all outlines or strokes of one picture */
    LIMIT_LINES = 5 * 1000 * 1000,    /* of a program */
    LIMIT_TEXT_BYTES = 256 * 1024 * 1024,
    LIMIT_SETTINGS_BYTES = 1024 * 1024,
};
