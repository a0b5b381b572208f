/* One table gives each style its colours, and its attributes with and without them. */
#include "tui/draw/style.h"

#include <curses.h>

/* The last 24 of 256 colours are greys. */
enum { DEFAULT = -1, FULL_PALETTE = 256, FIRST_GREY = 232, GREY_STEP = 24 / GREYS };

static const struct {
    short foreground, background;
    attr_t with_colour, without_colour;
} styles[STYLES] = {
    [STYLE_PLAIN] = {DEFAULT, DEFAULT, A_NORMAL, A_NORMAL},
    [STYLE_LABEL] = {COLOR_CYAN, DEFAULT, A_NORMAL, A_NORMAL},
    [STYLE_STRONG] = {DEFAULT, DEFAULT, A_BOLD, A_BOLD},
    [STYLE_GOOD] = {COLOR_GREEN, DEFAULT, A_BOLD, A_BOLD},
    [STYLE_WARNING] = {COLOR_YELLOW, DEFAULT, A_BOLD, A_BOLD},
    [STYLE_FAULT] = {COLOR_RED, DEFAULT, A_BOLD, A_BOLD},
    [STYLE_KEY] = {COLOR_BLACK, COLOR_CYAN, A_NORMAL, A_REVERSE},
    [STYLE_FRAME] = {DEFAULT, DEFAULT, A_NORMAL, A_NORMAL},
    [STYLE_SELECTED] = {COLOR_BLACK, COLOR_CYAN, A_NORMAL, A_REVERSE},
    [STYLE_BADGE_CALM] = {COLOR_BLACK, COLOR_WHITE, A_NORMAL, A_REVERSE},
    [STYLE_BADGE_MOVING] = {COLOR_BLACK, COLOR_GREEN, A_NORMAL, A_REVERSE},
    [STYLE_BADGE_WARNING] = {COLOR_BLACK, COLOR_YELLOW, A_NORMAL, A_REVERSE},
    [STYLE_BADGE_FAULT] = {COLOR_WHITE, COLOR_RED, A_BOLD, A_REVERSE | A_BOLD},
    [STYLE_TRAVEL] = {COLOR_BLUE, DEFAULT, A_BOLD, A_NORMAL},
    [STYLE_LEFT_OUT] = {COLOR_MAGENTA, DEFAULT, A_BOLD, A_NORMAL},
};

static Look look;

static short pair_of(int style)
{
    bool plain = styles[style].foreground == DEFAULT;
    return (short)(plain ? 0 : style + 1);
}

static void start_colours(void)
{
    bool transparent = use_default_colors() == OK;
    for (int style = 0; style < STYLES; style++) {
        short background = styles[style].background;
        if (background == DEFAULT && !transparent)
            background = COLOR_BLACK;
        if (pair_of(style) != 0)
            init_pair(pair_of(style), styles[style].foreground, background);
    }
    look.greys = look.utf8 && COLORS == FULL_PALETTE && COLOR_PAIRS >= FULL_PALETTE;
}

void style_start(bool utf8, bool colour, Glyphs glyphs)
{
    look = (Look){.utf8 = utf8, .glyphs = utf8 ? glyphs : GLYPHS_ASCII};
    look.half_blocks = look.glyphs != GLYPHS_ASCII;
    look.colour = colour && has_colors() && start_color() == OK && COLOR_PAIRS > STYLES;
    if (look.colour)
        start_colours();
}

const Look *style_look(void)
{
    return &look;
}

void style_use(Style style)
{
    attr_t attributes = look.colour ? styles[style].with_colour : styles[style].without_colour;
    wattr_set(stdscr, attributes, (short)(look.colour ? pair_of((int)style) : 0), NULL);
}

void style_use_colours(int foreground, int background)
{
    int pair = alloc_pair(foreground, background);
    wattr_set(stdscr, A_NORMAL, (short)(pair > 0 ? pair : 0), NULL);
}

int style_foreground(Style style)
{
    return styles[style].foreground;
}

int style_grey(int level)
{
    return FIRST_GREY + level * GREY_STEP;
}
