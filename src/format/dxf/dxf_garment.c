#include "format/dxf/dxf_garment.h"

#include <string.h>
#include <strings.h>

enum { BOUNDARY = 1, MIRROR_LINE = 6, GRAIN_LINE = 7, CUTOUT = 11 };
enum { FIRST_CHECK_CURVE = 84, LAST_CHECK_CURVE = 87 };

/* -1 for a name. */
static long layer_number(const char *layer)
{
    char *rest = NULL;
    long number = strtol(layer, &rest, 10);
    return *layer && !*rest ? number : -1;
}

/* What follows the key in a text, or null. */
static const char *find_fact(DxfRun run, const char *key)
{
    for (const DxfRecord *record = run.first; record < run.end; record++) {
        const char *words = dxf_is(record, "TEXT") ? dxf_words(record, DXF_TEXT) : "";
        if (!strncasecmp(words, key, strlen(key)))
            return words + strlen(key) + strspn(words + strlen(key), " ");
    }
    return NULL;
}

static bool has_layer(DxfRun run, long number)
{
    for (const DxfRecord *record = run.first; record < run.end; record++)
        if (layer_number(dxf_words(record, DXF_LAYER)) == number)
            return true;
    return false;
}

bool dxf_is_garment(const DxfFile *file)
{
    bool has_style = find_fact(file->entities, "Style Name:");
    for (size_t i = 0; i < file->blocks.count; i++) {
        DxfRun run = file->blocks.items[i].entities;
        if (has_layer(run, BOUNDARY) &&
            (has_style || find_fact(run, "Piece Name:") || find_fact(run, "Size:")))
            return true;
    }
    return has_style && has_layer(file->entities, BOUNDARY);
}

SketchUnit dxf_garment_unit(const DxfFile *file)
{
    const char *unit = find_fact(file->entities, "Units:");
    for (size_t i = 0; !unit && i < file->blocks.count; i++)
        unit = find_fact(file->blocks.items[i].entities, "Units:");
    if (unit && !strcasecmp(unit, "ENGLISH"))
        unit = "inch";
    return sketch_unit_named(unit && !strcasecmp(unit, "METRIC") ? "mm" : unit);
}

/* A letter that the code page lacks is written as \U+00E9. */
static void add_unescaped(Text *text, const char *words)
{
    enum { MARK = 3, DIGITS = 4 };
    while (*words) {
        if (strncmp(words, "\\U+", MARK) != 0 ||
            strspn(words + MARK, "0123456789abcdefABCDEF") < DIGITS) {
            text_add_char(text, *words++);
            continue;
        }
        char digits[DIGITS + 1] = {0};
        long code = strtol(memcpy(digits, words + MARK, DIGITS), NULL, 16);
        text_add_utf8(text, code ? code : '?');
        words += MARK + DIGITS;
    }
}

SketchPiece dxf_garment_piece(const DxfNamed *block)
{
    const char *name = find_fact(block->entities, "Piece Name:");
    const char *size = find_fact(block->entities, "Size:");
    Text words = {0};
    add_unescaped(&words, name && *name ? name : block->name);
    if (name && *name && size && *size) {
        text_add_char(&words, '-');
        add_unescaped(&words, size);
    }
    SketchPiece piece = {0};
    string_copy_printable(piece.name, sizeof piece.name, text_string(&words));
    text_free(&words);
    return piece;
}

bool dxf_garment_role(const char *layer, SketchRole *role)
{
    long number = layer_number(layer);
    if (number == BOUNDARY || number == CUTOUT)
        *role = ROLE_CUT;
    else if (number == MIRROR_LINE)
        *role = ROLE_MIRROR;
    else if (number == GRAIN_LINE)
        *role = ROLE_GRAIN;
    else if (number >= 0 || *role == ROLE_CUT)
        *role = ROLE_NOTE;
    return number < FIRST_CHECK_CURVE || number > LAST_CHECK_CURVE;
}
