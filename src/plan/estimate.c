/* Moves are cut into the blocks that GRBL would queue. At each halt the blocks gathered so far are
 * given their speeds, backwards and then forwards, and timed as trapezoids. */
#include "plan/estimate.h"

#include <ctype.h>
#include <string.h>

/* GRBL's own values for $11 and $12, and its queue on an ATmega328P. */
#define JUNCTION_DEVIATION_MM 0.01
#define ARC_TOLERANCE_MM 0.002
/* It waits in whole ticks. */
#define DWELL_TICK_S 0.05
enum { LOOK_AHEAD_BLOCKS = 15 };

typedef struct {
    double length_mm, speed_mm_s, acceleration_mm_s2;
    double entry_squared; /* its speed on entry: first the most allowed, then the one planned */
    size_t step;
} Block;

typedef struct {
    const Settings *settings;
    ARRAY(Block) blocks;
    Vec3 heading;
    double *step_s;
} Planner;

static double smaller(double a, double b)
{
    return a < b ? a : b;
}

static double dwell_seconds(double asked_s)
{
    return DWELL_TICK_S * ceil(asked_s / DWELL_TICK_S - 1e-6);
}

/* Limits hold for each axis alone, so a diagonal may go faster than either. */
static double along(Vec3 heading, double axis_limit)
{
    double x = fabs(heading.x), y = fabs(heading.y), z = fabs(heading.z);
    double largest = x > y ? x : y;
    return axis_limit / (largest > z ? largest : z);
}

static double junction_squared(const Planner *planner, Vec3 heading)
{
    double half_sine = sqrt(clamp(0.5 * (1 + vec3_dot(planner->heading, heading)), 0, 1));
    if (half_sine > 1 - 1e-7)
        return INFINITY;
    Vec3 change = vec3_unit(vec3_sub(heading, planner->heading));
    return along(change, planner->settings->machine.acceleration_mm_s2) * JUNCTION_DEVIATION_MM *
           half_sine / (1 - half_sine);
}

static void add_block(Planner *planner, Vec3 move, double feed_mm_s, size_t step)
{
    double length_mm = vec3_length(move);
    if (length_mm < 1e-6)
        return;
    Vec3 heading = vec3_scale(move, 1 / length_mm);
    Block block = {length_mm,
                   smaller(feed_mm_s, along(heading, planner->settings->machine.travel_mm_s)),
                   along(heading, planner->settings->machine.acceleration_mm_s2), 0, step};
    if (planner->blocks.count > 0) {
        double speed_mm_s = smaller(block.speed_mm_s, ARRAY_LAST(&planner->blocks).speed_mm_s);
        block.entry_squared = smaller(speed_mm_s * speed_mm_s, junction_squared(planner, heading));
    }
    ARRAY_PUSH(&planner->blocks, block);
    planner->heading = heading;
}

static void add_arc(Planner *planner, const Step *arc, Vec3 from, size_t step)
{
    Vec2 spoke = vec2_sub(vec3_xy(from), arc->centre);
    double radius = fmax(vec2_length(spoke), ARC_TOLERANCE_MM), sweep = step_sweep_rad(arc, from);
    double half_chord = sqrt(ARC_TOLERANCE_MM * (2 * radius - ARC_TOLERANCE_MM));
    int chords = (int)clamp(fabs(0.5 * sweep * radius) / half_chord, 1, 65535);
    Vec2 turn = vec2_heading(sweep / chords);
    for (int i = 0; i < chords; i++) {
        Vec2 next = vec2_step(vec2_scale(spoke, turn.x), vec2_left(spoke), turn.y);
        add_block(planner, vec3(next.x - spoke.x, next.y - spoke.y, (arc->to.z - from.z) / chords),
                  arc->feed_mm_s, step);
        spoke = next;
    }
}

/* How much the square of the speed can change over a block. */
static double reach(const Block *block)
{
    return 2 * block->acceleration_mm_s2 * block->length_mm;
}

static double block_seconds(const Block *block, double exit_squared)
{
    double ends = block->entry_squared + exit_squared;
    double peak_squared = smaller(block->speed_mm_s * block->speed_mm_s, (reach(block) + ends) / 2);
    double peak = sqrt(peak_squared), acceleration = block->acceleration_mm_s2;
    double ramps_mm = (2 * peak_squared - ends) / (2 * acceleration);
    return (2 * peak - sqrt(block->entry_squared) - sqrt(exit_squared)) / acceleration +
           (block->length_mm - ramps_mm) / peak;
}

static void run_to_halt(Planner *planner)
{
    Block *blocks = planner->blocks.items;
    size_t count = planner->blocks.count;
    double exit_squared = 0, horizon = 0;
    for (size_t i = count; i-- > 0;) {
        /* It must always be able to stop within the blocks that it has been told of. */
        horizon += reach(&blocks[i]);
        if (i + LOOK_AHEAD_BLOCKS - 1 < count)
            horizon -= reach(&blocks[i + LOOK_AHEAD_BLOCKS - 1]);
        double most = smaller(exit_squared + reach(&blocks[i]), fabs(horizon));
        exit_squared = blocks[i].entry_squared = smaller(blocks[i].entry_squared, most);
    }
    for (size_t i = 0; i < count; i++) {
        exit_squared = 0;
        if (i + 1 < count)
            exit_squared = blocks[i + 1].entry_squared =
                smaller(blocks[i + 1].entry_squared, blocks[i].entry_squared + reach(&blocks[i]));
        planner->step_s[blocks[i].step] += block_seconds(&blocks[i], exit_squared);
    }
    planner->blocks.count = 0;
}

static const char *action_lines(ToolAction action, const Settings *settings)
{
    const char *lines[] = {
        [TOOL_TIP_UP] = settings->gcode.tip_up,   [TOOL_TIP_DOWN] = settings->gcode.tip_down,
        [TOOL_INK_ON] = settings->gcode.ink_on,   [TOOL_INK_OFF] = settings->gcode.ink_off,
        [TOOL_SPIN_ON] = settings->gcode.spin_on, [TOOL_SPIN_OFF] = settings->gcode.spin_off,
        [TOOL_BEAM_ON] = settings->gcode.beam_on, [TOOL_BEAM_OFF] = settings->gcode.beam_off};
    return lines[action];
}

/* The number after `letter` among the first `size` characters, or `absent`. */
static double word(const char *line, size_t size, char letter, double absent)
{
    bool in_comment = false;
    for (size_t i = 0; i < size && line[i] != ';'; i++) {
        in_comment = line[i] == '(' || (in_comment && line[i] != ')');
        if (in_comment || toupper((unsigned char)line[i]) != letter)
            continue;
        /* Copied, or strtod() would read the "0X" of "G0X5" as hexadecimal. */
        char digits[24] = {0};
        size_t length = strspn(line + i + 1, " +-.0123456789");
        memcpy(digits, line + i + 1, length < sizeof digits ? length : sizeof digits - 1);
        return strtod(digits, NULL);
    }
    return absent;
}

/* Times lines parted by |, and leaves in `z_mm` where they end. A NAN there is not yet known. */
static double lines_seconds(const char *lines, const Settings *settings, double *z_mm)
{
    double seconds = 0;
    while (*lines) {
        size_t size = strcspn(lines, "|");
        double code = word(lines, size, 'G', 0), to_mm = word(lines, size, 'Z', *z_mm);
        double rapid_mm_s = settings->machine.travel_mm_s;
        double feed_mm_s = code == 1 ? word(lines, size, 'F', INFINITY) / 60 : INFINITY;
        Block lift = {fabs(to_mm - *z_mm), smaller(feed_mm_s, rapid_mm_s),
                      settings->machine.acceleration_mm_s2, 0, 0};
        if (code == 4)
            seconds += dwell_seconds(word(lines, size, 'P', 0));
        if (lift.length_mm > 0 && lift.speed_mm_s > 0)
            seconds += block_seconds(&lift, 0);
        *z_mm = to_mm;
        lines += size + (lines[size] == '|');
    }
    return seconds;
}

double estimate_action_s(ToolAction action, const Settings *settings)
{
    double z_mm = NAN;
    if (action == TOOL_TIP_UP || action == TOOL_TIP_DOWN)
        lines_seconds(action_lines(action == TOOL_TIP_UP ? TOOL_TIP_DOWN : TOOL_TIP_UP, settings),
                      settings, &z_mm);
    return lines_seconds(action_lines(action, settings), settings, &z_mm);
}

double estimate_timeline(const Toolpath *path, const Settings *settings, Doubles *step_ends_s)
{
    Planner planner = {.settings = settings, .step_s = NEW(double, path->steps.count + 1)};
    for (size_t i = 0; i < path->steps.count; i++) {
        const Step *step = &path->steps.items[i];
        Vec3 from = toolpath_before(path, i);
        if (step_is_arc(step)) {
            add_arc(&planner, step, from, i);
        } else if (step_moves(step)) {
            add_block(&planner, vec3_sub(step->to, from),
                      step->kind == STEP_RAPID ? INFINITY : step->feed_mm_s, i);
        } else {
            run_to_halt(&planner);
            planner.step_s[i] = step->kind == STEP_DWELL
                                    ? dwell_seconds(step->dwell_s)
                                    : estimate_action_s(step->action, settings);
        }
    }
    run_to_halt(&planner);
    double seconds = 0;
    for (size_t i = 0; i < path->steps.count; i++) {
        seconds += planner.step_s[i];
        if (step_ends_s)
            ARRAY_PUSH(step_ends_s, seconds);
    }
    ARRAY_FREE(&planner.blocks);
    free(planner.step_s);
    return seconds;
}

double estimate_seconds(const Toolpath *path, const Settings *settings)
{
    return estimate_timeline(path, settings, NULL);
}

double estimate_least_s(const Step *step, Vec3 from, const Settings *settings)
{
    if (step->kind == STEP_ACTION)
        return estimate_action_s(step->action, settings);
    if (step->kind == STEP_DWELL)
        return step->dwell_s;
    double fastest_mm_s = sqrt(3) * settings->machine.travel_mm_s;
    return step_length_mm(step, from) / (step->kind == STEP_RAPID ? fastest_mm_s : step->feed_mm_s);
}
