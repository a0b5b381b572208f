#include "support/pty_board.h"

#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "base/clock.h"

bool pty_board_open(PtyBoard *board, const GrblSimOptions *options, double speed)
{
    *board = (PtyBoard){.speed = speed, .start_s = clock_now_s(NULL), .slave = -1};
    board->sim = grbl_sim_create(options);
    grbl_sim_advance(board->sim, 0);
    board->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (board->master < 0 || unlockpt(board->master) != 0 ||
        ptsname_r(board->master, board->path, sizeof board->path) != 0)
        return false;
    board->slave = open(board->path, O_RDWR | O_NOCTTY | O_CLOEXEC);
    struct termios raw;
    if (board->slave < 0 || tcgetattr(board->slave, &raw) != 0)
        return false;
    cfmakeraw(&raw);
    return tcsetattr(board->slave, TCSANOW, &raw) == 0;
}

void pty_board_serve(PtyBoard *board)
{
    char bytes[1024];
    struct pollfd watched = {board->master, POLLIN, 0};
    ssize_t count = poll(&watched, 1, 1) > 0 ? read(board->master, bytes, sizeof bytes) : 0;
    double now_s = clock_now_s(NULL);
    grbl_sim_advance(board->sim, (now_s - board->start_s) * board->speed);
    if (count > 0) {
        board->bytes_heard += (size_t)count;
        if (memchr(bytes, '!', (size_t)count))
            board->hold_seen_s = now_s;
        grbl_sim_write(board->sim, bytes, (size_t)count);
    }
    long said = grbl_sim_read(board->sim, bytes, sizeof bytes);
    if (said > 0 && board->master >= 0)
        (void)!write(board->master, bytes, (size_t)said);
}

void pty_board_hang_up(PtyBoard *board)
{
    if (board->master >= 0)
        close(board->master);
    if (board->slave >= 0)
        close(board->slave);
    board->master = board->slave = -1;
}

void pty_board_close(PtyBoard *board)
{
    pty_board_hang_up(board);
    grbl_sim_destroy(board->sim);
}
