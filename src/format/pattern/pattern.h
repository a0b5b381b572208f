/* Reads DXF and SVG drawings as pattern makers save them. Everything comes out in millimetres, in
 * the file's own coordinates, with curves as chords within 0.005 mm. An SVG's Y is turned over, so
 * that it looks as it does on the screen: Y is minus y. Any thread may call these.
 *
 * Each result is filled from nothing, and is empty after a failure. Errors name the file. */
#pragma once

#include "base/text.h"
#include "geometry/part.h"
#include "geometry/strokes.h"

typedef struct {
    const char *path;   /* ends in .dxf or .svg; its stem names the parts */
    const char *unit;   /* settings->library.unit; null is "auto" */
    const Bytes *bytes; /* the file's contents, or null to read them from `path` */
} PatternSource;

/* What the user should be told. Each sentence is empty when there is nothing to say. */
typedef struct {
    char unit[64];      /* "inch, as the file says" */
    char guess[400];    /* the unit is a guess: the size that follows, and how to correct it */
    char left_out[400]; /* lines that are no edge of a part, and things that are not read */
    bool only_notes;    /* all that is left out is drawn as stitches, folds or notes */
} PatternNotes;

/* By the name's extension, in any case. */
bool pattern_is_drawing(const char *path);

/* At least one part. `notes` may be null in all of these. */
bool pattern_read_parts(const PatternSource *source, Parts *parts, PatternNotes *notes,
                        Error *error);
/* One sentence without its full stop, or nothing for a part with no doubt. */
void pattern_describe_doubt(const Part *part, Text *words);

typedef struct {
    Patches shapes; /* they do not overlap */
    Vec2 grain;     /* as a Part's */
    Box page;       /* of an SVG; all zero for a DXF */
} PatternSheet;

/* Every closed line on a sheet is a defect, also one that touches its edge. Refuses a drawing
 * whose sheet is in doubt. */
bool pattern_read_sheet(const PatternSource *source, PatternSheet *sheet, PatternNotes *notes,
                        Error *error);
/* Every visible line, open ones too, joined where exactly two ends meet. */
bool pattern_read_strokes(const PatternSource *source, Strokes *strokes, PatternNotes *notes,
                          Error *error);
