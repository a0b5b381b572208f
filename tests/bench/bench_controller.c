/* How soon a stop is on the wire, and whether the planner ever starves, while the same process
 * turns 18 MP photos into programs. An argument names a G-code file to stream, whole, instead. */
#include "preload/pty_serial.c" /* NOLINT(bugprone-suspicious-include) */

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/limits.h"
#include "base/random.h"
#include "format/picture/picture.h"
#include "job/job.h"
#include "sim/samples.h"
#include "sim/table.h"
#include "support/machine.h"
#include "support/pty_board.h"

enum { STOPS = 60, STREAM_S = 20 };

static Settings settings;
static Bytes photo;
static PtyBoard board;
static atomic_bool ending;
static atomic_int photos_done;
static _Atomic double hold_seen_s;
static atomic_uint underruns;
static Error error;

static void insist(bool done)
{
    if (!done) {
        fprintf(stderr, "%s\n", error.cause);
        exit(1);
    }
}

static void photograph_crowded_table(void)
{
    SimTable table = sim_table_default(5184);
    Patches leather = {0};
    for (int row = 0; row < 8; row++)
        for (int column = 0; column < 10; column++) {
            Points ring = sample_free_form(24, 20, (unsigned)leather.count);
            Vec2 centre = vec2(29 + 38 * column, 27 + 35 * row);
            ARRAY_PUSH(&leather, (Patch){.outer = sample_placed(ring, centre, 17 * column)});
        }
    sim_table_settings(&table, &settings);
    Image image = sim_table_photo(&table, &leather);
    insist(picture_encode_jpeg(&image, 92, &photo, &error));
    image_free(&image);
    patches_free(&leather);
}

static void plan_program(Text *gcode)
{
    const JobKind *dye = job_kind_find("dye");
    JobRequest request = {.settings = &settings, .photo = &photo, .name = "crowded"};
    JobPlan plan = {0};
    text_clear(gcode);
    insist(dye->plan(&request, &plan, &error) && dye->write(&request, &plan, "nc", gcode, &error));
    job_plan_free(&plan);
}

static void *process_photos(void *unused)
{
    Text gcode = {0};
    for (; !ending; photos_done++)
        plan_program(&gcode);
    text_free(&gcode);
    return unused;
}

static void *serve_board(void *unused)
{
    while (!ending) {
        pty_board_serve(&board);
        hold_seen_s = board.hold_seen_s;
        underruns = grbl_sim_truth(board.sim)->underruns;
    }
    return unused;
}

static ControllerStatus await_idle(Controller *controller, double most_s)
{
    ControllerStatus status;
    double until_s = clock_now_s(NULL) + most_s;
    do {
        clock_wait(NULL, 0.005);
        controller_status(controller, &status);
        error = status.fault;
        insist(!status.has_fault);
    } while (status.state != CONTROLLER_IDLE && clock_now_s(NULL) < until_s);
    return status;
}

static int by_size(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void time_stops(Controller *controller, const Text *gcode)
{
    double delays_ms[STOPS];
    Random random = {1};
    for (int i = 0; i < STOPS; i++) {
        await_idle(controller, 10);
        insist(controller_run(controller, gcode->data, gcode->size, PROGRAM_FOR_SPINDLE, &error));
        clock_wait(NULL, random_between(&random, 0, 0.2));
        double asked_s = clock_now_s(NULL);
        controller_stop(controller);
        while (hold_seen_s < asked_s)
            clock_wait(NULL, 0.0005);
        delays_ms[i] = 1000 * (hold_seen_s - asked_s);
    }
    qsort(delays_ms, STOPS, sizeof delays_ms[0], by_size);
    printf("| Stop request to its byte at the far end, median of %d | %.2f ms |\n", STOPS,
           delays_ms[STOPS / 2]);
    printf("| The same, worst | %.2f ms |\n", delays_ms[STOPS - 1]);
}

static void measure_in_real_time(const Text *gcode, double stream_s)
{
    GrblSimOptions options = grbl_sim_options(&settings);
    insist(pty_board_open(&board, &options, 1));
    string_copy(settings.machine.port, sizeof settings.machine.port, board.path);
    Controller *controller = controller_create(&settings);
    pthread_t server, worker;
    insist(pthread_create(&server, NULL, serve_board, NULL) == 0 &&
           controller_start_thread(controller, NULL, NULL, &error));
    await_idle(controller, 10);
    insist(controller_home(controller, &error));
    await_idle(controller, 30);
    insist(pthread_create(&worker, NULL, process_photos, NULL) == 0 &&
           controller_run(controller, gcode->data, gcode->size, PROGRAM_FOR_SPINDLE, &error));
    ProgramProgress streamed = await_idle(controller, stream_s).program;
    printf("| Underruns in %.0f s (%zu lines) in real time | %u |\n", streamed.elapsed_s,
           streamed.line, underruns);
    controller_stop(controller);
    time_stops(controller, gcode);
    printf("| Photos processed meanwhile | %d |\n", photos_done);
    controller_destroy(controller);
    ending = true;
    pthread_join(worker, NULL);
    pthread_join(server, NULL);
    pty_board_close(&board);
}

static void measure_on_injected_time(const Text *gcode)
{
    Machine *machine = machine_ready("");
    machine_start(machine, gcode->data);
    do
        machine_wait(machine, 1);
    while (machine->status.program.outcome == PROGRAM_RUNNING);
    error = machine->status.fault;
    insist(machine->status.program.outcome == PROGRAM_DONE);
    printf("| Underruns in the whole program (%zu lines, %.0f s) on injected time | %u |\n",
           machine->status.program.line, machine->status.program.elapsed_s,
           machine->truth->underruns);
    machine_destroy(machine);
}

int main(int count, char **words)
{
    Text gcode = {0};
    settings_defaults(&settings);
    photograph_crowded_table();
    if (count > 1)
        insist(file_read_text(words[1], LIMIT_TEXT_BYTES, &gcode, &error));
    else
        plan_program(&gcode);
    puts("## Stopping and streaming\n\n"
         "The dyeing program for 80 small patches is streamed to the simulated controller at "
         "115200 baud.\nIn real time it goes through libserialport and a pseudo-terminal, while "
         "the same process plans\n18 MP photos without a pause. An underrun is a feed move that "
         "brakes because the next line is late.\n\n| Figure | Measured |\n|---|---|");
    measure_on_injected_time(&gcode);
    measure_in_real_time(&gcode, count > 1 ? INFINITY : STREAM_S);
    text_free(&gcode);
    text_free(&photo);
    return 0;
}
