/* ncurses blocks when it writes to a terminal that has stalled, and Stop would then go unread. So
 * it writes to a file in memory, and each frame is passed on only as fast as the terminal takes it.
 * That leaves the terminal's modes and size, which ncurses cannot see, to this file. */
#include "tui/terminal.h"

#include "base/memory.h"
#include "tui/draw/look.h"
#include "tui/draw/style.h"

#include <curses.h>
#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <term.h>
#include <termios.h>
#include <unistd.h>

enum { POLL_KEYS, POLL_OUTPUT, POLL_RESIZE };
enum { LAST_FRAME_WAIT_MS = 200 };

struct Terminal {
    SCREEN *curses;
    FILE *frames;
    Bytes unsent;
    size_t sent;
    struct sigaction old_resize;
};

/* For the signal handlers. */
static struct termios shell_modes;
static char farewell[256];
static atomic_bool taken;
static int resize_fd = -1;

static void note_resize(int signal_number)
{
    (void)signal_number;
    int saved = errno;
    eventfd_write(resize_fd, 1);
    errno = saved;
}

/* The flag is shared with the shell, so it is set only for the moment. */
static ssize_t write_without_waiting(const char *bytes, size_t size)
{
    int flags = fcntl(STDOUT_FILENO, F_GETFL);
    fcntl(STDOUT_FILENO, F_SETFL, flags | O_NONBLOCK);
    ssize_t written = write(STDOUT_FILENO, bytes, size);
    bool stalled = written < 0 && (errno == EAGAIN || errno == EINTR);
    fcntl(STDOUT_FILENO, F_SETFL, flags);
    return stalled ? 0 : written;
}

void terminal_restore(void)
{
    if (!atomic_exchange(&taken, false))
        return;
    write_without_waiting(farewell, strlen(farewell));
    tcsetattr(STDIN_FILENO, TCSANOW, &shell_modes);
}

/* Appends a terminfo string, without the $<5> delays that only ncurses understands. */
static void add_sequence(Text *text, const char *string)
{
    bool in_delay = false;
    for (; string && (intptr_t)string != -1 && *string; string++) {
        in_delay = in_delay || (string[0] == '$' && string[1] == '<');
        if (!in_delay)
            text_add_char(text, *string);
        in_delay = in_delay && *string != '>';
    }
}

static void prepare_farewell(void)
{
    /* Plain text, no paste marks, the cursor, and the shell's own screen or else a blank one. */
    const char *const steps[] = {"sgr0", "op", "BD", "cnorm", "clear", "rmcup"};
    Text text = {0};
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        if (strcmp(steps[i], "clear") != 0 || !tigetstr("rmcup"))
            add_sequence(&text, tigetstr(steps[i]));
    string_copy(farewell, sizeof farewell, text_string(&text));
    text_free(&text);
}

static size_t collect_output(Terminal *terminal)
{
    fflush(terminal->frames);
    int fd = fileno(terminal->frames);
    off_t size = lseek(fd, 0, SEEK_CUR);
    if (size <= 0)
        return 0;
    ssize_t count = pread(fd, text_reserve(&terminal->unsent, (size_t)size), (size_t)size, 0);
    text_commit(&terminal->unsent, count > 0 ? (size_t)count : 0);
    lseek(fd, 0, SEEK_SET);
    return (size_t)size;
}

static void take_size(Terminal *terminal)
{
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0 && size.ws_col > 0)
        resize_term(size.ws_row, size.ws_col);
    /* ncurses starts by confining scrolling to the rows that TERM is said to have. */
    if (tigetstr("csr"))
        add_sequence(&terminal->unsent, tiparm(tigetstr("csr"), 0, LINES - 1));
    clearok(curscr, TRUE);
}

/* Asked before starting ncurses, which leaks when it fails. */
static bool type_is_usable(void)
{
    int status = 0;
    if (setupterm(NULL, STDOUT_FILENO, &status) != OK)
        return false;
    bool addresses_cursor = tigetstr("cup") != NULL;
    del_curterm(set_curterm(NULL));
    return addresses_cursor;
}

/* ncurses claims these signals if nobody has, and its handlers exit. */
static SCREEN *start_curses(FILE *frames)
{
    const int claimed[] = {SIGINT, SIGTERM, SIGTSTP, SIGWINCH};
    struct sigaction before[COUNT_OF(claimed)];
    for (size_t i = 0; i < COUNT_OF(claimed); i++)
        sigaction(claimed[i], NULL, &before[i]);
    SCREEN *curses = newterm(NULL, frames, stdin);
    for (size_t i = 0; i < COUNT_OF(claimed); i++)
        sigaction(claimed[i], &before[i], NULL);
    return curses;
}

static void take_terminal(Terminal *terminal)
{
    struct termios raw_modes = shell_modes;
    /* XON and XOFF go too: a stray Ctrl-S must not freeze the picture of a moving machine. */
    cfmakeraw(&raw_modes);
    raw_modes.c_cflag = shell_modes.c_cflag;
    prepare_farewell();
    atomic_store(&taken, true);
    tcsetattr(STDIN_FILENO, TCSANOW, &raw_modes);
    if (resize_fd < 0)
        resize_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    sigaction(SIGWINCH, &(struct sigaction){.sa_handler = note_resize, .sa_flags = SA_RESTART},
              &terminal->old_resize);
    add_sequence(&terminal->unsent,
                 tigetstr("BE")); /* pasted text is marked, and so never obeyed */
    nonl();
    typeahead(-1);
    curs_set(0);
    leaveok(stdscr, TRUE);
    refresh();
    collect_output(terminal);
    take_size(terminal);
}

static void free_terminal(Terminal *terminal)
{
    if (terminal->curses) {
        endwin();
        delscreen(terminal->curses);
    }
    if (terminal->frames)
        fclose(terminal->frames);
    text_free(&terminal->unsent);
    free(terminal);
}

Terminal *terminal_open(const Settings *settings, Error *error)
{
    if (!isatty(STDOUT_FILENO) || tcgetattr(STDIN_FILENO, &shell_modes) != 0) {
        error_set(error, BLAME_USAGE, "Run it in a terminal (with ssh, add -t), or give a command.",
                  "the screen needs a terminal");
        return NULL;
    }
    setlocale(LC_CTYPE, "");
    Terminal *terminal = NEW(Terminal, 1);
    terminal->frames = fdopen(memfd_create("frames", MFD_CLOEXEC), "w+");
    terminal->curses = terminal->frames && type_is_usable() ? start_curses(terminal->frames) : NULL;
    if (!terminal->curses) {
        const char *name = getenv("TERM");
        error_set(error, BLAME_USAGE, "Set TERM to a known type, such as xterm, linux or vt100.",
                  "cannot draw the screen on a terminal of type '%s'", name ? name : "");
        free_terminal(terminal);
        return NULL;
    }
    look_start(settings);
    take_terminal(terminal);
    return terminal;
}

void terminal_close(Terminal *terminal)
{
    /* Half a frame could end inside an escape sequence. */
    struct pollfd output = {.fd = STDOUT_FILENO, .events = POLLOUT};
    while (!terminal_flush(terminal) && poll(&output, 1, LAST_FRAME_WAIT_MS) > 0)
        continue;
    terminal_restore();
    tcflush(STDIN_FILENO, TCIFLUSH);
    sigaction(SIGWINCH, &terminal->old_resize, NULL);
    free_terminal(terminal);
}

void terminal_prepare_poll(const Terminal *terminal, struct pollfd polls[TERMINAL_POLLS])
{
    polls[POLL_KEYS] = (struct pollfd){.fd = STDIN_FILENO, .events = POLLIN};
    polls[POLL_OUTPUT] =
        (struct pollfd){.fd = terminal->unsent.size > 0 ? STDOUT_FILENO : -1, .events = POLLOUT};
    polls[POLL_RESIZE] = (struct pollfd){.fd = resize_fd, .events = POLLIN};
}

ssize_t terminal_read(const struct pollfd polls[TERMINAL_POLLS], unsigned char *bytes, size_t size)
{
    if (!polls[POLL_KEYS].revents)
        return 0;
    /* Another program on this terminal may have taken the key since the poll. */
    int flags = fcntl(STDIN_FILENO, F_GETFL);
    fcntl(STDIN_FILENO, F_SETFL, flags | O_NONBLOCK);
    ssize_t count = read(STDIN_FILENO, bytes, size);
    bool none = count < 0 && (errno == EINTR || errno == EAGAIN);
    fcntl(STDIN_FILENO, F_SETFL, flags);
    return none ? 0 : count > 0 ? count : -1;
}

bool terminal_follow_resize(Terminal *terminal)
{
    eventfd_t count = 0;
    if (eventfd_read(resize_fd, &count) != 0)
        return false;
    take_size(terminal);
    return true;
}

bool terminal_flush(Terminal *terminal)
{
    Bytes *unsent = &terminal->unsent;
    if (unsent->size == 0)
        return true;
    ssize_t written =
        write_without_waiting(unsent->data + terminal->sent, unsent->size - terminal->sent);
    /* After an error the frame is dropped; reading is what notices a lost terminal. */
    terminal->sent = written < 0 ? unsent->size : terminal->sent + (size_t)written;
    if (terminal->sent < unsent->size)
        return false;
    text_clear(unsent);
    terminal->sent = 0;
    return true;
}

Rect terminal_begin_frame(bool repaint)
{
    style_use(STYLE_PLAIN);
    erase();
    if (repaint)
        clearok(curscr, TRUE);
    return (Rect){0, 0, COLS, LINES};
}

size_t terminal_end_frame(Terminal *terminal)
{
    refresh();
    size_t size = collect_output(terminal);
    terminal_flush(terminal);
    return size;
}

void terminal_ring(Terminal *terminal)
{
    text_add_char(&terminal->unsent, '\a');
}

void terminal_ask_cursor(Terminal *terminal, CursorPlace place)
{
    /* Only a terminal that speaks ECMA-48 knows the query; another would print it. */
    if (strncmp(tigetstr("cup"), "\033[", 2) != 0 || move(place.row - 1, place.column - 1) != OK)
        return;
    leaveok(stdscr, FALSE);
    refresh();
    leaveok(stdscr, TRUE);
    collect_output(terminal);
    text_add(&terminal->unsent, "\033[6n");
}
