/* grbl_pty [SECTION.KEY=VALUE]...: a simulated controller on a pseudo-terminal, whose path it
 * prints. Each line on its input names a fault to inject, or is empty, and is answered with what
 * the machine is really doing, as JSON. It ends with its input. */
#include <poll.h>
#include <stdio.h>
#include <string.h>

#include "support/pty_board.h"

static void obey(PtyBoard *board, const char *word)
{
    static const char *const names[GRBL_FAULT_COUNT] = {
        [GRBL_FAULT_SILENCE] = "silence",    [GRBL_FAULT_GARBAGE] = "garbage",
        [GRBL_FAULT_ERROR] = "error",        [GRBL_FAULT_LIMIT_SWITCH] = "limit",
        [GRBL_FAULT_RESET_BUTTON] = "reset", [GRBL_FAULT_HOLD_BUTTON] = "hold"};
    for (GrblFault fault = 0; fault < GRBL_FAULT_COUNT; fault++)
        if (names[fault] && strcmp(word, names[fault]) == 0)
            grbl_sim_inject(board->sim, fault);
    if (strcmp(word, "hang-up") == 0)
        pty_board_hang_up(board);
    const GrblSimTruth *truth = grbl_sim_truth(board->sim);
    printf("{\"x\": %.4f, \"y\": %.4f, \"z\": %.4f, \"speed\": %.4f, \"travelled\": %.4f, "
           "\"inked\": %.4f, \"ink\": %d, \"spin\": %d, \"underruns\": %u, \"lost\": %u, "
           "\"heard\": %zu}\n",
           truth->position_mm[0], truth->position_mm[1], truth->position_mm[2], truth->speed_mm_s,
           truth->travelled_mm, truth->inked_mm, truth->outputs.flood, truth->spinning,
           truth->underruns, truth->lost_bytes, board->bytes_heard);
}

int main(int count, char **words)
{
    static Settings settings;
    Error error;
    settings_defaults(&settings);
    for (int i = 1; i < count; i++)
        if (!settings_assign(&settings, words[i], &error))
            return fprintf(stderr, "%s\n", error.cause), 2;
    GrblSimOptions options = grbl_sim_options(&settings);
    PtyBoard board;
    if (!pty_board_open(&board, &options, settings.simulator.speed))
        return perror("pseudo-terminal"), 1;
    setvbuf(stdout, NULL, _IOLBF, 0);
    setvbuf(stdin, NULL, _IONBF, 0);
    puts(board.path);
    for (char line[64];;) {
        pty_board_serve(&board);
        if (poll(&(struct pollfd){0, POLLIN, 0}, 1, 0) <= 0)
            continue;
        if (!fgets(line, sizeof line, stdin))
            break;
        obey(&board, string_trim(line));
    }
    pty_board_close(&board);
    return 0;
}
