#include "station/sheet/sheet_marks.h"

enum { MOST_SCARS = 500, HALF_RING_STEPS = 12 };

/* Two marks whose ends are this close are one mark, whose size has been changed. */
static const double SAME_PLACE_MM = 0.01;

Points scar_ring(const Scar *scar)
{
    const double step_rad = M_PI / HALF_RING_STEPS;
    Vec2 along = vec2_sub(scar->to, scar->from);
    double radius_mm = scar->width_mm / 2 / cos(step_rad / 2);
    double first_rad = atan2(along.y, along.x) - M_PI / 2 + step_rad / 2;
    Points ring = {0};
    for (int i = 0; i < 2 * HALF_RING_STEPS; i++)
        ARRAY_PUSH(&ring, vec2_step(i < HALF_RING_STEPS ? scar->to : scar->from,
                                    vec2_heading(first_rad + i * step_rad), radius_mm));
    return ring;
}

bool sheet_marks_any(const SheetMarks *marks)
{
    return marks->scars.count > 0 || marks->grain.known;
}

void sheet_marks_assign(SheetMarks *to, const SheetMarks *from)
{
    to->scars.count = 0;
    for (size_t i = 0; i < from->scars.count; i++)
        ARRAY_PUSH(&to->scars, from->scars.items[i]);
    to->grain = from->grain;
}

void sheet_marks_move(SheetMarks *marks, SheetPose pose)
{
    for (size_t i = 0; i < marks->scars.count; i++) {
        Scar *scar = &marks->scars.items[i];
        scar->from = sheet_pose_point(pose, scar->from);
        scar->to = sheet_pose_point(pose, scar->to);
    }
    marks->grain.angle_rad += pose.turn_rad;
}

void sheet_marks_free(SheetMarks *marks)
{
    ARRAY_FREE(&marks->scars);
    *marks = (SheetMarks){0};
}

double grain_deg(Grain grain)
{
    double tenths = round(10 * remainder(grain.angle_rad, M_PI) * 180 / M_PI);
    return fmod(tenths + 1800, 1800) / 10;
}

static bool is_near_sheet(const Patches *sheet, Vec2 point, double reach_mm)
{
    for (size_t i = 0; i < sheet->count; i++)
        if (ring_contains(&sheet->items[i].outer, point) ||
            ring_distance(&sheet->items[i].outer, point) < reach_mm)
            return true;
    return false;
}

static bool add_scar(SheetMarks *marks, const Patches *sheet, Scar scar, Error *error)
{
    if (!(scar.width_mm >= LEAST_SCAR_MM && scar.width_mm <= MOST_SCAR_MM))
        return FAIL(error, "Choose another size.", "a scar is from %d to %d mm wide", LEAST_SCAR_MM,
                    MOST_SCAR_MM);
    if (!is_near_sheet(sheet, scar.from, scar.width_mm / 2) ||
        !is_near_sheet(sheet, scar.to, scar.width_mm / 2))
        return FAIL(error, "Move onto the sheet first.", "that place is not on the sheet");
    for (size_t i = 0; i < marks->scars.count; i++) {
        Scar *old = &marks->scars.items[i];
        if (vec2_distance(old->from, scar.from) + vec2_distance(old->to, scar.to) < SAME_PLACE_MM) {
            *old = scar;
            return true;
        }
    }
    if (marks->scars.count >= MOST_SCARS)
        return FAIL(error, "Use fewer and larger marks.", "%d scars are marked already",
                    MOST_SCARS);
    ARRAY_PUSH(&marks->scars, scar);
    return true;
}

static bool remove_scar(SheetMarks *marks, Vec2 at, Error *error)
{
    if (marks->scars.count == 0)
        return FAIL(error, "", "no scar is marked");
    size_t chosen = marks->scars.count - 1;
    for (size_t i = 0; i < marks->scars.count; i++) {
        const Scar *scar = &marks->scars.items[i];
        if (vec2_distance(at, segment_nearest(scar->from, scar->to, at)) <= scar->width_mm / 2)
            chosen = i;
    }
    for (marks->scars.count--; chosen < marks->scars.count; chosen++)
        marks->scars.items[chosen] = marks->scars.items[chosen + 1];
    return true;
}

bool sheet_marks_edit(SheetMarks *marks, const Patches *sheet, const StationCommand *command,
                      Error *error)
{
    Vec2 at = vec2(command->x, command->y);
    switch (command->kind) {
    case COMMAND_MARK_SCAR:
        return add_scar(marks, sheet,
                        (Scar){at, vec2(command->to_x, command->to_y), command->number}, error);
    case COMMAND_UNMARK_SCAR:
        return remove_scar(marks, at, error);
    case COMMAND_SET_GRAIN:
        marks->grain = (Grain){command->number >= 0, command->number % 180 * M_PI / 180};
        return true;
    default:
        sheet_marks_free(marks);
        return true;
    }
}

void known_sheet_assign(KnownSheet *to, const KnownSheet *from)
{
    patches_free(&to->outline);
    to->outline = patches_copy(&from->outline);
    sheet_marks_assign(&to->marks, &from->marks);
    to->cut_by = from->cut_by;
}

void known_sheet_free(KnownSheet *known)
{
    patches_free(&known->outline);
    sheet_marks_free(&known->marks);
    *known = (KnownSheet){0};
}
