/* What text means, and how this terminal shows it. Colour only ever repeats what words or glyphs
 * already say. */
#pragma once

#include <stdbool.h>

enum { GREYS = 12 };

typedef enum {
    STYLE_PLAIN,
    STYLE_LABEL,
    STYLE_STRONG,
    STYLE_GOOD,
    STYLE_WARNING,
    STYLE_FAULT,
    STYLE_KEY,
    STYLE_FRAME,
    STYLE_SELECTED,
    STYLE_BADGE_CALM,
    STYLE_BADGE_MOVING,
    STYLE_BADGE_WARNING,
    STYLE_BADGE_FAULT,
    STYLE_TRAVEL,
    STYLE_LEFT_OUT,
    STYLES
} Style;

typedef enum { GLYPHS_ASCII, GLYPHS_BLOCKS, GLYPHS_BRAILLE } Glyphs;

/* Like ncurses' own state, this is one for the process. */
typedef struct {
    bool utf8;
    bool colour;
    bool greys; /* style_grey works */
    bool half_blocks;
    Glyphs glyphs;
} Look;

/* Call once ncurses has started. */
void style_start(bool utf8, bool colour, Glyphs glyphs);
const Look *style_look(void);
void style_use(Style style);

/* Colours by the terminal's own numbers, for pictures. Only for a look with colour. */
void style_use_colours(int foreground, int background);
int style_foreground(Style style); /* below 0 for the terminal's default */
/* Levels run from 0 (black) to GREYS - 1 (white). */
int style_grey(int level);
