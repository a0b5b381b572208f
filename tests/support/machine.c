#include "support/machine.h"

#include "device/grbl/link_simulator.h"
#include "support/unit.h"

const char machine_job[] = "G21 G90\nG0 Z5\nG0 X10 Y10\nG0 Z0\nM3 S300\nM8\n"
                           "G1 X40 F1500\nG3 X40 Y30 I0 J10\nG1 X10\nG1 Y10\nM9\nG4 P0.3\n"
                           "G0 Z5\nG0 X70 Y20\nG0 Z0\nM8\nG2 X70 Y20 I6 J0\n"
                           "G1 Y21\nY22\nY23\nY24\nY25\nY26\nY27\nY28\nY29\nY30\n"
                           "X71\nX72\nX73\nX74\nX75\nX76\nX77\nX78\nX79\nX80\nM9\nM5\n"
                           "G0 Z5\nG0 X-10 Y-10\nG0 Z0\nM2\n";
const double machine_job_ink_mm = 100 + 22 * M_PI;
const double machine_early_shut_mm = 0.65;

typedef struct {
    Link link;
    LinkOperations operations;
    Link *inner;
    Text *wire;
} Tap;

static bool tap_open(Link *link, Error *error)
{
    return link_open(((Tap *)link)->inner, error);
}

static void tap_close(Link *link)
{
    link_close(((Tap *)link)->inner);
}

static long tap_read(Link *link, void *bytes, size_t capacity)
{
    return link_read(((Tap *)link)->inner, bytes, capacity);
}

static long tap_write(Link *link, const void *bytes, size_t count)
{
    long written = link_write(((Tap *)link)->inner, bytes, count);
    if (written > 0)
        text_add_bytes(((Tap *)link)->wire, bytes, (size_t)written);
    return written;
}

static void tap_advance(Link *link, double now_s)
{
    link_advance(((Tap *)link)->inner, now_s);
}

static void tap_destroy(Link *link)
{
    link_destroy(((Tap *)link)->inner);
    free(link);
}

Machine *machine_prepare(const char *ini)
{
    Machine *machine = NEW(Machine, 1);
    static Settings defaults;
    if (!defaults.machine.baud)
        settings_defaults(&defaults);
    machine->settings = defaults;
    assert_succeeds(settings_read_text(&machine->settings, ini, "test", NULL, &machine->error),
                    machine->error);
    machine->options = grbl_sim_options(&machine->settings);
    machine->options.records_ink = true;
    return machine;
}

void machine_plug_in(Machine *machine)
{
    machine->sim = grbl_sim_create(&machine->options);
    machine->truth = grbl_sim_truth(machine->sim);
    Tap *tap = NEW(Tap, 1);
    *tap = (Tap){.link = {&tap->operations},
                 .operations = {tap_open, tap_close, tap_read, tap_write, tap_destroy,
                                .advance = tap_advance},
                 .inner = simulator_link_create(machine->sim),
                 .wire = &machine->wire};
    machine->controller = controller_create_on(&machine->settings, &tap->link);
}

void machine_home(Machine *machine)
{
    machine_await_rest(machine);
    assert_succeeds(controller_home(machine->controller, &machine->error), machine->error);
    machine_await(machine, CONTROLLER_IDLE);
    machine_run(machine, "G0 X-10 Y-10\nG0 Z0\n");
}

Machine *machine_ready(const char *ini)
{
    Machine *machine = machine_prepare(ini);
    machine_plug_in(machine);
    machine_home(machine);
    return machine;
}

void machine_destroy(Machine *machine)
{
    controller_destroy(machine->controller);
    grbl_sim_destroy(machine->sim);
    text_free(&machine->wire);
    free(machine);
}

void machine_wait(Machine *machine, double seconds)
{
    controller_step(machine->controller, machine->now_s);
    machine->now_s += seconds;
    controller_step(machine->controller, machine->now_s);
    controller_status(machine->controller, &machine->status);
}

static void await_either(Machine *machine, ControllerState state, ControllerState other)
{
    double until_s = machine->now_s + 200;
    machine_wait(machine, 0);
    while (machine->status.state != state && machine->status.state != other) {
        require(machine->now_s < until_s, "still %s, not %s (%s)",
                controller_state_name(machine->status.state), controller_state_name(state),
                machine->status.fault.cause);
        machine_wait(machine, 0.01);
    }
}

void machine_await(Machine *machine, ControllerState state)
{
    await_either(machine, state, state);
}

void machine_await_rest(Machine *machine)
{
    await_either(machine, CONTROLLER_IDLE, CONTROLLER_ALARM);
}

void machine_start(Machine *machine, const char *gcode)
{
    assert_succeeds(controller_run(machine->controller, gcode, strlen(gcode), PROGRAM_FOR_ANY_TOOL,
                                   &machine->error),
                    machine->error);
}

void machine_run(Machine *machine, const char *gcode)
{
    machine_start(machine, gcode);
    machine_await_rest(machine);
    assert_succeeds(machine->status.program.outcome == PROGRAM_DONE, machine->status.fault);
}

double longest_blot_s(const GrblSimTruth *truth)
{
    double longest = 0;
    for (size_t i = 0; i < truth->marks.count; i++) {
        const InkMark *mark = &truth->marks.items[i];
        if (vec3_length(vec3_sub(mark->to, mark->from)) == 0)
            longest = fmax(longest, mark->seconds);
    }
    return longest;
}

const char machine_pneumatic[] = "[gcode]\ntip_up = M4 | G4 P0.4\ntip_down = M3 | G4 P0.4\n"
                                 "spin_on = S300\nspin_off = S0\n";
const char *const machine_firmwares[3] = {
    "[simulator]\nfirmware=grbl", "[simulator]\nfirmware=grblhal", "[simulator]\nfirmware=fluidnc"};

bool machine_can_run(Machine *machine, const char *gcode)
{
    return controller_run(machine->controller, gcode, strlen(gcode), PROGRAM_FOR_ANY_TOOL,
                          &machine->error);
}

void machine_type(Machine *machine, const char *line)
{
    assert_succeeds(controller_console(machine->controller, line, &machine->error), machine->error);
    machine_await_rest(machine);
}

void machine_preset(Machine *machine, const char *lines)
{
    grbl_sim_advance(machine->sim, machine->now_s);
    grbl_sim_write(machine->sim, lines, strlen(lines));
    grbl_sim_advance(machine->sim, machine->now_s += 1);
}

bool machine_has_said(Machine *machine, const char *part)
{
    TranscriptLine line;
    for (size_t cursor = 0; controller_transcript(machine->controller, &cursor, &line);)
        if (strstr(line.text, part))
            return true;
    return false;
}

bool machine_warns(const Machine *machine, const char *part)
{
    for (size_t i = 0; i < machine->status.warning_count; i++)
        if (strstr(machine->status.warnings[i], part))
            return true;
    return false;
}
