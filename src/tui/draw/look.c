/* See look.h. */
#include "tui/draw/look.h"

#include "base/memory.h"
#include "tui/draw/canvas_private.h"

#include <curses.h>
#include <langinfo.h>
#include <limits.h>
#include <linux/kd.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* The kernel's own font has half blocks, but Debian's Latin fonts do not. The console tells what
 * its font has; through SSH it cannot be asked, and the kernel's font is assumed. */
static bool console_has_half_blocks(void)
{
    struct unimapdesc map = {USHRT_MAX, NEW(struct unipair, USHRT_MAX)};
    bool told = ioctl(STDOUT_FILENO, GIO_UNIMAP, &map) == 0, upper = false, lower = false;
    for (int i = 0; told && i < map.entry_ct; i++) {
        upper = upper || map.entries[i].unicode == UPPER_HALF;
        lower = lower || map.entries[i].unicode == LOWER_HALF;
    }
    free(map.entries);
    return !told || (upper && lower);
}

void look_start(const Settings *settings)
{
    const char *name = termname(), *wanted = settings->screen.glyphs;
    bool hardware = strncmp(name, "vt", 2) == 0;
    bool console = strncmp(name, "linux", strlen("linux")) == 0;
    bool automatic = strcmp(wanted, "auto") == 0;
    bool utf8 = strcmp(nl_langinfo(CODESET), "UTF-8") == 0 && !(hardware && automatic);
    const char *no_colour = getenv("NO_COLOR");
    Glyphs glyphs = GLYPHS_ASCII;
    if (automatic ? console && console_has_half_blocks() : strcmp(wanted, "blocks") == 0)
        glyphs = GLYPHS_BLOCKS;
    else if (automatic ? !console : strcmp(wanted, "braille") == 0)
        glyphs = GLYPHS_BRAILLE;
    style_start(utf8, settings->screen.colour && !(no_colour && *no_colour), glyphs);
}
