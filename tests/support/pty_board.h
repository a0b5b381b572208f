/* The simulated controller at the far end of a pseudo-terminal, in real time, for tests that go
 * through the real libserialport. */
#pragma once

#include "sim/grbl/grbl.h"

typedef struct {
    GrblSim *sim;
    int master, slave; /* the slave is held open so that the line outlives each client */
    char path[64];
    double speed; /* simulated seconds per real one */
    double start_s;
    double hold_seen_s; /* the real time at which the last `!` arrived */
    size_t bytes_heard;
} PtyBoard;

bool pty_board_open(PtyBoard *board, const GrblSimOptions *options, double speed);
/* Waits up to a millisecond for bytes, then runs the board up to the present. */
void pty_board_serve(PtyBoard *board);
/* As a pulled USB cable does. The board runs on. */
void pty_board_hang_up(PtyBoard *board);
void pty_board_close(PtyBoard *board);
