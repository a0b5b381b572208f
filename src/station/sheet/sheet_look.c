/* From a new photo to the sheet that a layout is made for: where the job's drawing lies on it, and
 * whether it is the sheet whose marks the station remembers. */
#include "geometry/region.h"
#include "station/cycle/load.h"
#include "vision/locate/sheet_locate.h"

/* Shares of the known edge that must be seen. A drawing of a sheet's rest has edges that no photo
 * shows, round its scars and along the waste, but it must also lie on the sheet. */
static const double SAME_SHEET_SHARE = 0.6, SAME_AS_DRAWING_SHARE = 0.3;
static const double DRAWING_ON_SHEET_SHARE = 0.95;
/* More new edge than this is a part that has been taken out, and not a fibre or a crumb. */
static const double SHOWS_CUTS_MM = 20;
/* A move that is smaller than this hardly changes what a mark covers. */
static const double MARKS_STAY_WITHIN_MM = 0.5;

bool sheet_find_in(const Load *load, const Bytes *source, const Progress *progress, JobPlan *found,
                   Error *error)
{
    JobRequest request = {.settings = &load->settings,
                          .photo = source,
                          .name = source == &load->source && load->from_camera ? load->name
                                                                               : load->source_name,
                          .progress = progress,
                          .preview_px = LOAD_PREVIEW_PX};
    *found = (JobPlan){.grain_rad = NAN};
    return load->kind->find_sheet(&request, found, error);
}

static bool refuse_drawing(Error *error)
{
    return FAIL(error,
                "Lay that sheet on the table, face up as before, with its cut parts taken out. Or "
                "add the job without a file, to use the sheet as the camera sees it.",
                "the sheet in the photo is not the one in this job's drawing");
}

static Patches largest_piece(const Patches *pieces)
{
    const Patch *largest = pieces->items;
    for (size_t i = 1; i < pieces->count; i++)
        largest = patch_area(&pieces->items[i]) > patch_area(largest) ? &pieces->items[i] : largest;
    return patches_of_one(largest);
}

static bool require_on_sheet(const Patches *piece, const Patches *seen, Error *error)
{
    Patches shared = {0};
    bool on = region_combine(piece, REGION_INTERSECTION, seen, &shared, error) &&
              (patches_area(&shared) >= DRAWING_ON_SHEET_SHARE * patches_area(piece) ||
               refuse_drawing(error));
    patches_free(&shared);
    return on;
}

/* Nobody can lay a sheet just where it was drawn, so the drawing is laid on the photo. All but its
 * largest piece may have been thrown away. */
static bool lay_drawing(Patches *drawn, const Patches *seen, SheetPose *pose, Patches *usable,
                        Error *error)
{
    Patches largest = largest_piece(drawn);
    SheetPresence presence = sheet_locate(drawn, seen, SAME_AS_DRAWING_SHARE, pose);
    if (presence == SHEET_ABSENT && drawn->count > 1)
        presence = sheet_locate(&largest, seen, SAME_SHEET_SHARE, pose);
    if (presence == SHEET_AMBIGUOUS)
        return FAIL(error, "Turn the sheet, so that it lies the same way round as in the drawing.",
                    "the drawing fits the sheet in more than one way");
    if (presence == SHEET_ABSENT)
        return refuse_drawing(error);
    sheet_pose_patches(*pose, drawn);
    return require_on_sheet(&largest, seen, error) &&
           region_combine(drawn, REGION_INTERSECTION, seen, usable, error);
}

static bool take_drawing(Load *load, Error *error)
{
    SheetLoad *sheet = &load->sheet;
    JobPlan drawn;
    SheetPose pose = {0};
    Patches usable = {0};
    bool laid = sheet_find_in(load, &sheet->drawing, NULL, &drawn, error) &&
                lay_drawing(&drawn.table.work, &sheet->seen.work, &pose, &usable, error);
    if (!sheet->own_grain.known && !isnan(drawn.grain_rad))
        sheet->own_grain = (Grain){true, drawn.grain_rad + pose.turn_rad};
    text_add(&sheet->warnings, text_string(&drawn.summary));
    patches_free(&load->table.work);
    load->table.work = usable;
    job_plan_free(&drawn);
    return laid;
}

static bool has_moved(SheetPose pose, const Patches *outline)
{
    Box box = patches_bounds(outline);
    return vec2_distance(box.min, sheet_pose_point(pose, box.min)) > MARKS_STAY_WITHIN_MM ||
           vec2_distance(box.max, sheet_pose_point(pose, box.max)) > MARKS_STAY_WITHIN_MM;
}

static bool shows_cuts(const KnownSheet *known, SheetPose pose, const Patches *seen)
{
    Patches outline = patches_copy(&known->outline);
    sheet_pose_patches(pose, &outline);
    double new_mm = sheet_new_edge_mm(&outline, seen, RELAID_WITHIN_MM);
    patches_free(&outline);
    return new_mm > SHOWS_CUTS_MM;
}

/* A sheet of the same shape that shows no cuts is most likely the next of a stack. */
static void recall_marks(SheetLoad *sheet)
{
    const KnownSheet *known = &sheet->known;
    bool marked = sheet_marks_any(&known->marks), was_cut = known->cut_by.run_id != 0;
    SheetPose pose = {0};
    bool located = (marked || was_cut) && sheet_locate(&known->outline, &sheet->seen.work,
                                                       SAME_SHEET_SHARE, &pose) == SHEET_LOCATED;
    sheet->like_last_cut = located && was_cut;
    sheet->hides_cuts = sheet->like_last_cut && !shows_cuts(known, pose, &sheet->seen.work);
    sheet_marks_free(&sheet->marks);
    sheet->news = marked ? MARKS_DROPPED : MARKS_NO_NEWS;
    if (!marked || !located || sheet->hides_cuts)
        return;
    sheet_marks_assign(&sheet->marks, &known->marks);
    sheet->news = has_moved(pose, &known->outline) ? MARKS_MOVED : MARKS_KEPT;
    if (sheet->news == MARKS_MOVED)
        sheet_marks_move(&sheet->marks, pose);
}

bool sheet_take_photo(Load *load, JobPlan *found, Error *error)
{
    SheetLoad *sheet = &load->sheet;
    table_free(&sheet->seen);
    sheet->seen = table_copy(&found->table);
    table_free(&load->table);
    load->table = table_copy(&found->table);
    bool has_grain = !isnan(found->grain_rad);
    sheet->own_grain = (Grain){has_grain, has_grain ? found->grain_rad : 0};
    recall_marks(sheet);
    return sheet->drawing.size == 0 || take_drawing(load, error);
}
