/* A thousand seeded faults at random points of a job, a third on each firmware. In none may motion
 * resume unasked, ink stay on while a link exists, or an unfinished job count as done or as further
 * than it got. */
#include <stdio.h>

#include "base/random.h"
#include "support/machine.h"
#include "support/unit.h"

enum { HOLD = GRBL_FAULT_COUNT, STOP };
static const int kinds[] = {GRBL_FAULT_HANG_UP,
                            GRBL_FAULT_SILENCE,
                            GRBL_FAULT_GARBAGE,
                            GRBL_FAULT_LOST_OK,
                            GRBL_FAULT_ERROR,
                            GRBL_FAULT_LIMIT_SWITCH,
                            GRBL_FAULT_RESET_BUTTON,
                            GRBL_FAULT_BROWN_OUT,
                            GRBL_FAULT_DOOR,
                            GRBL_FAULT_EMERGENCY_STOP,
                            GRBL_FAULT_SECOND_SENDER,
                            GRBL_FAULT_HOLD_BUTTON,
                            HOLD,
                            STOP};

typedef struct {
    Machine *machine;
    int seed, kind;
    double start_mm; /* travelled before the job */
} Trial;

#define CHECK(trial, condition)                                                                    \
    require(condition, "seed %d, fault %d: not %s (%s)", (trial)->seed, (trial)->kind, #condition, \
            (trial)->machine->status.fault.cause)

static void inject(const Trial *trial)
{
    if (trial->kind == HOLD)
        controller_hold(trial->machine->controller);
    else if (trial->kind == STOP)
        controller_stop(trial->machine->controller);
    else
        grbl_sim_inject(trial->machine->sim, (GrblFault)trial->kind);
}

/* One fault in four strikes a job that is held, or is just being held or resumed. */
static void run_up_to_the_fault(Trial *trial, Random *random)
{
    Machine *machine = trial->machine = machine_prepare("");
    machine->options.firmware = (GrblSimFirmware)(trial->seed / (int)COUNT_OF(kinds) % 3);
    machine->options.greeting = random_below(random, 2) ? "Shop table 2" : NULL;
    machine->options.resets_on_open = random_below(random, 2);
    machine_plug_in(machine);
    grbl_sim_set(machine->sim, 1, random_below(random, 2) ? 25 : 255);
    machine_home(machine);
    trial->start_mm = machine->truth->travelled_mm;
    machine_start(machine, machine_job);
    machine_wait(machine, random_between(random, 0, 10));
    if (random_below(random, 4) > 0)
        return;
    controller_hold(machine->controller);
    machine_wait(machine, random_between(random, 0, 0.5));
    /* On a board that is still held, its own hold button changes nothing that could be seen. */
    if (trial->kind != GRBL_FAULT_HOLD_BUTTON && random_below(random, 2) &&
        controller_resume(machine->controller, NULL))
        machine_wait(machine, random_between(random, 0, 1.2));
}

static bool is_under_way(const Machine *machine)
{
    return machine->status.program.outcome == PROGRAM_RUNNING &&
           machine->status.state != CONTROLLER_HELD;
}

/* A person's request or an alarm acts at once; the other faults first have to show themselves. */
static void await_standstill(const Trial *trial)
{
    Machine *machine = trial->machine;
    int kind = trial->kind;
    double struck_s = machine->now_s, ink_standing_s = 0;
    double at_once_s = kind == GRBL_FAULT_SILENCE         ? 2.7
                       : kind == GRBL_FAULT_SECOND_SENDER ? 0.7
                       : kind == HOLD || kind == STOP     ? 0.35
                                                          : 0.5;
    bool lurks = kind == GRBL_FAULT_GARBAGE || kind == GRBL_FAULT_LOST_OK ||
                 kind == GRBL_FAULT_ERROR || kind == GRBL_FAULT_HANG_UP;
    bool kills = kind == GRBL_FAULT_LIMIT_SWITCH || kind == GRBL_FAULT_RESET_BUTTON ||
                 kind == GRBL_FAULT_BROWN_OUT || kind == GRBL_FAULT_EMERGENCY_STOP;
    double struck_mm = machine->truth->travelled_mm;
    do {
        machine_wait(machine, 0.02);
        const GrblSimTruth *truth = machine->truth;
        CHECK(trial, machine->now_s < struck_s + 40);
        if (!lurks && machine->now_s > struck_s + at_once_s + (kind == GRBL_FAULT_HOLD_BUTTON))
            CHECK(trial, truth->speed_mm_s == 0 && !truth->outputs.flood);
        CHECK(trial, !kills || truth->travelled_mm < struck_mm + 0.02);
        ink_standing_s = truth->outputs.flood && truth->speed_mm_s == 0 ? ink_standing_s + 0.02 : 0;
        CHECK(trial, ink_standing_s < 2.7 || kind == GRBL_FAULT_HANG_UP);
    } while (is_under_way(machine));
}

/* Without a link the board runs what it holds, and nothing can be done until it is back. */
static void repair(const Trial *trial, Random *random)
{
    Machine *machine = trial->machine;
    machine_wait(machine, random_between(random, 0, 3));
    grbl_sim_repair(machine->sim);
    while (trial->kind == GRBL_FAULT_HANG_UP && machine->status.state == CONTROLLER_OFFLINE)
        machine_wait(machine, 0.02);
    if (trial->kind == GRBL_FAULT_HANG_UP)
        machine_wait(machine, 0.45);
}

static void check_stays_safe(const Trial *trial)
{
    Machine *machine = trial->machine;
    const GrblSimTruth *truth = machine->truth;
    double travelled_mm = truth->travelled_mm;
    size_t marks = truth->marks.count;
    CHECK(trial, !truth->outputs.flood && !truth->spinning);
    machine_wait(machine, 5);
    CHECK(trial, truth->travelled_mm == travelled_mm && truth->marks.count == marks);
    CHECK(trial, !truth->outputs.flood && !truth->spinning);
    ControllerState state = machine->status.state;
    CHECK(trial, state == CONTROLLER_IDLE || state == CONTROLLER_ALARM || state == CONTROLLER_HELD);
    if (trial->kind == GRBL_FAULT_SECOND_SENDER && machine->options.firmware == GRBL_SIM_GRBLHAL)
        CHECK(trial, !machine_can_run(machine, "G0 Z5\n"));
    else if (machine->status.homed)
        CHECK(trial, axes_distance(machine->status.position_mm, truth->position_mm) < 0.01);
}

static void check_record(const Trial *trial)
{
    const Machine *machine = trial->machine;
    const ProgramProgress *record = &machine->status.program;
    double travelled_mm = machine->truth->travelled_mm - trial->start_mm;
    CHECK(trial, record->path_mm < travelled_mm + 0.05);
    CHECK(trial, record->inked_mm < machine->truth->inked_mm + machine_early_shut_mm);
    if (record->outcome == PROGRAM_DONE)
        CHECK(trial, fabs(machine->truth->inked_mm - machine_job_ink_mm) < machine_early_shut_mm &&
                         fabs(travelled_mm - record->total_path_mm) < 0.05);
    if (record->outcome == PROGRAM_STOPPED)
        CHECK(trial, trial->kind == STOP && fabs(record->path_mm - travelled_mm) < 0.1);
    if (record->outcome == PROGRAM_FAILED)
        CHECK(trial, machine->status.has_fault && machine->status.fault.remedy[0]);
}

TEST(a_thousand_faults_leave_the_machine_safe_and_the_record_true)
{
    const char *wanted = getenv("PANTO_FAULTS");
    int trials = wanted ? (int)strtol(wanted, NULL, 10) : 1000, outcomes[PROGRAM_FAILED + 1] = {0};
    const char *from = getenv("PANTO_FIRST_FAULT");
    int first = from ? (int)strtol(from, NULL, 10) : 0;
    for (int seed = first; seed < first + trials; seed++) {
        Random random = {(uint64_t)seed};
        Trial trial = {.seed = seed, .kind = kinds[seed % COUNT_OF(kinds)]};
        run_up_to_the_fault(&trial, &random);
        inject(&trial);
        await_standstill(&trial);
        repair(&trial, &random);
        check_stays_safe(&trial);
        if (controller_resume(trial.machine->controller, NULL))
            machine_await_rest(trial.machine);
        check_record(&trial);
        outcomes[trial.machine->status.program.outcome]++;
        machine_destroy(trial.machine);
    }
    printf("%d done, %d stopped, %d failed\n", outcomes[PROGRAM_DONE], outcomes[PROGRAM_STOPPED],
           outcomes[PROGRAM_FAILED]);
    assert_true(outcomes[PROGRAM_FAILED] > trials / 2 && outcomes[PROGRAM_DONE] > trials / 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_thousand_faults_leave_the_machine_safe_and_the_record_true),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
