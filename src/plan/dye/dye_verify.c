#include "plan/dye/dye_verify.h"

#include "base/parallel.h"
#include "plan/estimate.h"

#define CHORD_MM 0.01
/* Allowed, beside dye.tolerance_mm, for the chords of this check and of the planner's own. */
#define SLACK_MM 0.035
#define OFF_EDGE_MM 0.02
#define SAME_PLACE_MM 1e-3
/* A long program is measured in shares of this many steps, side by side. */
enum { SHARE_STEPS = 2000 };
/* The felt ends a little below the leather's underside, or it would leave the lower rim dry. */
#define FELT_BELOW_MM 0.5
/* A lifted tip may overhang an edge by 0.1 mm as it sets off, where no holder lies. */
#define OVERHANG_MM 0.15

typedef struct {
    const DyeSite *site;
    bool dry_run, lowered, inking, spinning;
    double shut_for_s;
    Points chords;
    Vec2 place; /* of the fault */
    const char *fault;
    const Toolpath *path;
    size_t first; /* the step at which it begins */
} Player;

/* Each check returns what the tip does wrong, or null. */

static double least_clearance_mm(const DyeSite *site)
{
    return site->offset_mm -
           fmin(1.5 * site->settings->dye.tolerance_mm + SLACK_MM, site->offset_mm / 2);
}

static const char *standing_fault(const Player *player)
{
    double needed_mm = player->site->offset_mm + OFF_EDGE_MM;
    bool blots =
        player->inking && edge_index_any_near(&player->site->leather, player->place, needed_mm);
    return blots ? "stands at an edge with the ink on" : NULL;
}

static const char *lowering_fault(const Player *player)
{
    const DyeSite *site = player->site;
    double from_tank_mm = vec2_distance(player->place, site->tank);
    if (from_tank_mm > SAME_PLACE_MM && from_tank_mm < site->tank_mm - SAME_PLACE_MM)
        return "comes down on the tank's wall";
    double needed_mm = least_clearance_mm(site);
    bool touches = edge_index_any_near(&site->leather, player->place, needed_mm);
    return touches || dye_site_patch_under(site, player->place) >= 0 ? "comes down on leather"
                                                                     : NULL;
}

static void switch_tool(Player *player, ToolAction action)
{
    if (action == TOOL_TIP_UP || action == TOOL_TIP_DOWN)
        player->lowered = action == TOOL_TIP_DOWN;
    if (action == TOOL_INK_ON || action == TOOL_INK_OFF)
        player->inking = action == TOOL_INK_ON;
    if (action == TOOL_SPIN_ON || action == TOOL_SPIN_OFF)
        player->spinning = action == TOOL_SPIN_ON;
}

static const char *play_action(Player *player, ToolAction action)
{
    const char *fault = standing_fault(player);
    if (action == TOOL_BEAM_ON || (action == TOOL_INK_ON && player->dry_run))
        return "turns on an output that this program must not use";
    switch_tool(player, action);
    if (player->inking && !(player->lowered && player->spinning))
        return "has its ink on while it is lifted or not spinning";
    if (!fault && action == TOOL_TIP_DOWN)
        fault = lowering_fault(player);
    return fault ? fault : standing_fault(player);
}

static const char *lowered_fault(Player *player, Vec2 from, Vec2 to, bool working)
{
    const DyeSite *site = player->site;
    double needed_mm = working ? least_clearance_mm(site)
                               : site->offset_mm + site->settings->dye.travel_margin_mm / 2;
    if (edge_index_any_near_move(&site->leather, from, to, needed_mm)) {
        player->place =
            edge_index_nearest_to_move(&site->leather, from, to, needed_mm, NULL, NULL).point;
        return "comes too close to the leather";
    }
    if (vec2_distance(segment_nearest(from, to, site->tank), site->tank) < site->tank_mm - CHORD_MM)
        return "is dragged through the tank's wall";
    if (working && edge_index_any_near_move(&site->bare, from, to, site->offset_mm + 0.005))
        return "dyes an edge that is to stay bare";
    return NULL;
}

static bool has_no_holes(const EdgeSegment *segment, void *outlines)
{
    return ((const Patches *)outlines)->items[segment->owner].holes.count == 0;
}

static const char *lifted_fault(const Player *player, Vec2 from, Vec2 to)
{
    const DyeSite *site = player->site;
    if (!edge_index_any_near_move(&site->leather, from, to, SAME_PLACE_MM))
        return NULL;
    if (edge_index_nearest_to_move(&site->leather, from, to, SAME_PLACE_MM, has_no_holes,
                                   (void *)site->outlines)
            .segment)
        return "passes above leather that has no hole";
    if (player->spinning || player->shut_for_s < site->settings->dye.drip_s - 1e-6)
        return "passes above leather while it may still drip";
    return NULL;
}

static const char *play_move(Player *player, const Step *step, Vec3 from)
{
    const DyeSite *site = player->site;
    if (step->working ? !player->lowered || !(player->inking || player->dry_run) : player->inking)
        return step->working ? "follows an edge lifted or without ink" : "travels with the ink on";
    double farthest_mm = site->offset_mm + M_SQRT2 * site->settings->dye.lead_mm + 0.1;
    if (step->working && !edge_index_any_near(&site->leather, vec3_xy(step->to), farthest_mm))
        return "inks where there is no edge";
    player->chords.count = 0;
    ARRAY_PUSH(&player->chords, vec3_xy(from));
    step_flatten(step, from, CHORD_MM, &player->chords);
    const char *fault = NULL;
    for (size_t i = 1; !fault && i < player->chords.count; i++) {
        Vec2 a = player->chords.items[i - 1], b = player->chords.items[i];
        player->place = a;
        fault = player->lowered ? lowered_fault(player, a, b, step->working)
                                : lifted_fault(player, a, b);
    }
    return fault;
}

/* Keeps the tool's state up to date, and the time for which the valve has been shut. */
static void advance(Player *player, const Toolpath *path, size_t index)
{
    const Step *step = &path->steps.items[index];
    if (step->kind == STEP_ACTION)
        switch_tool(player, step->action);
    if (player->inking)
        player->shut_for_s = 0;
    else if (player->shut_for_s < player->site->settings->dye.drip_s)
        player->shut_for_s +=
            estimate_least_s(step, toolpath_before(path, index), player->site->settings);
}

static void play_share(void *players, size_t index)
{
    Player *player = (Player *)players + index;
    const Toolpath *path = player->path;
    for (size_t i = player->first;
         !player->fault && i < player->first + SHARE_STEPS && i < path->steps.count; i++) {
        const Step *step = &path->steps.items[i];
        Vec3 from = toolpath_before(path, i);
        player->place = vec3_xy(from);
        player->fault = step_moves(step)           ? play_move(player, step, from)
                        : step->kind == STEP_DWELL ? standing_fault(player)
                                                   : play_action(player, step->action);
        advance(player, path, i);
    }
    ARRAY_FREE(&player->chords);
}

static const char *play(Player *player)
{
    const DyeSite *site = player->site;
    const Toolpath *path = player->path;
    player->place = vec3_xy(path->start);
    if (vec2_distance(player->place, site->tank) > SAME_PLACE_MM)
        return "does not start in its tank";
    ARRAY(Player) shares = {0};
    for (; player->first < path->steps.count; advance(player, path, player->first++))
        if (player->first % SHARE_STEPS == 0)
            ARRAY_PUSH(&shares, *player);
    parallel_for(shares.count, play_share, shares.items);
    for (size_t i = 0; !player->fault && i < shares.count; i++) {
        player->fault = shares.items[i].fault;
        player->place = shares.items[i].place;
    }
    ARRAY_FREE(&shares);
    if (player->fault)
        return player->fault;
    player->place = vec3_xy(toolpath_end(path));
    bool at_home = vec2_distance(player->place, site->tank) <= SAME_PLACE_MM;
    return at_home && player->lowered ? NULL : "does not end lowered in its tank";
}

bool dye_verify(const DyeSite *site, const Toolpath *path, bool dry_run, Error *error)
{
    if (path->steps.count == 0)
        return true;
    Player player = {
        .site = site, .path = path, .dry_run = dry_run, .lowered = true, .shut_for_s = INFINITY};
    const char *fault = play(&player);
    return !fault || FAIL_AT(error, player.place.x, player.place.y, PLANNER_FAULT,
                             "the program failed its check: at X%.2f Y%.2f the tip %s",
                             player.place.x, player.place.y, fault);
}

static bool first_crossing(const DyeSite *site, const Toolpath *path, Vec2 *place)
{
    double reach_mm = fmax(site->radius_mm - OVERHANG_MM, site->radius_mm / 4);
    Points chords = {0};
    EdgeHit hit = {0};
    for (size_t i = 0; !hit.segment && i < path->steps.count; i++) {
        const Step *step = &path->steps.items[i];
        if (!step_moves(step) || step->working)
            continue;
        chords.count = 0;
        ARRAY_PUSH(&chords, vec3_xy(toolpath_before(path, i)));
        step_flatten(step, toolpath_before(path, i), CHORD_MM, &chords);
        for (size_t k = 1; !hit.segment && k < chords.count; k++)
            hit = edge_index_nearest_to_move(&site->leather, chords.items[k - 1], chords.items[k],
                                             reach_mm, NULL, NULL);
    }
    ARRAY_FREE(&chords);
    *place = hit.point;
    return hit.segment;
}

bool dye_verify_lift(const DyeSite *site, const Toolpath *path, double lift_mm, Error *error)
{
    double holder_mm = site->settings->table.holder_height_mm;
    double needed_mm = FELT_BELOW_MM + site->settings->material.thickness_mm + holder_mm;
    Vec2 at;
    if ((isnan(lift_mm) ? holder_mm == 0 : lift_mm >= needed_mm - SAME_PLACE_MM) ||
        !first_crossing(site, path, &at))
        return true;
    if (isnan(lift_mm))
        return FAIL_AT(error, at.x, at.y, "Measure how far the tip rises, and set dye.lift_mm.",
                       "the tip must pass over the leather at X%.1f Y%.1f, and it is not known "
                       "whether its lift clears the holders",
                       at.x, at.y);
    return FAIL_AT(error, at.x, at.y,
                   "Lift the tip higher (gcode.tip_up), use lower holders, or leave the holes out.",
                   "the tip must pass over the leather at X%.1f Y%.1f, but it rises only %g mm and "
                   "needs %g mm to clear the leather%s",
                   at.x, at.y, lift_mm, needed_mm, holder_mm > 0 ? " and its holders" : "");
}
