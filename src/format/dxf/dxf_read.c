/* Walks the entities and the blocks that they insert, with each one's layer and unit. */
#include "format/dxf/dxf_read.h"

#include <string.h>
#include <strings.h>

#include "format/dxf/dxf_curves.h"
#include "format/dxf/dxf_garment.h"

enum { SCALE_X = 41, SCALE_Y = 42, COLUMN_STEP = 44, ROW_STEP = 45, TURN_DEG = 50 };
enum { COLUMNS = 70, ROWS = 71, DASH_COUNT = 73 };
enum { LAYER_IS_FROZEN = 1, BLOCK_IS_OUTSIDE = 4 };

/* A whole drawing with no unit that is smaller than this is likelier in inches than in mm. The
 * second holds when its header asks for imperial hatching, which metric files often do too. */
static const double LEAST_METRIC_SIDE = 15, LEAST_METRIC_SIDE_IF_IMPERIAL = 40;

/* A garment file's "METRIC" should mean mm, but some programs write cm. A file with no line wider
 * than this may be one of those. */
static const double LEAST_GARMENT_SIDE_MM = 120;

/* What a block's entities take from the INSERT that places them. */
typedef struct {
    const DxfFile *file;
    bool garment;
    Affine mm_from_block;
    const char *layer, *line_type;
    int depth;
} Placing;

static void draw_run(const Placing *placing, DxfRun run);

static void draw_block(Placing placing, const DxfNamed *block)
{
    Sketch *sketch = placing.file->sketch;
    bool is_piece = placing.garment && placing.depth == 0;
    if (is_piece) {
        ARRAY_PUSH(&sketch->pieces, dxf_garment_piece(block));
        sketch->piece = sketch->pieces.count;
    }
    placing.depth++;
    draw_run(&placing, block->entities);
    if (is_piece)
        sketch->piece = 0;
}

static void draw_insert(Placing placing, const DxfRecord *insert)
{
    Sketch *sketch = placing.file->sketch;
    const char *name = dxf_words(insert, DXF_NAME);
    const DxfNamed *block = dxf_find(&placing.file->blocks, name);
    if (!block || dxf_integer(sketch, block->record, DXF_FLAGS, 0) & BLOCK_IS_OUTSIDE) {
        SKETCH_FAIL(sketch, "Bind or explode the block, and save the drawing again.",
                    "it uses the block \"%.60s\", which is not in the file", name);
        return;
    }
    Affine grid =
        affine_chain(placing.mm_from_block, affine_scaling(dxf_facing(sketch, insert), 1));
    grid = affine_chain(grid, affine_shift(dxf_point(sketch, insert, DXF_POINT)));
    grid = affine_chain(grid, affine_turn(dxf_number(sketch, insert, TURN_DEG, 0)));
    Affine cell =
        affine_chain(affine_scaling(dxf_number(sketch, insert, SCALE_X, 1),
                                    dxf_number(sketch, insert, SCALE_Y, 1)),
                     affine_shift(vec2_scale(dxf_point(sketch, block->record, DXF_POINT), -1)));
    Vec2 step = {dxf_number(sketch, insert, COLUMN_STEP, 0),
                 dxf_number(sketch, insert, ROW_STEP, 0)};
    int columns = dxf_integer(sketch, insert, COLUMNS, 1);
    int rows = dxf_integer(sketch, insert, ROWS, 1);
    for (int row = 0; row == 0 || row < rows; row++) {
        for (int column = 0; column == 0 || column < columns; column++) {
            if (!sketch_enter(sketch, placing.depth))
                return;
            Affine shift = affine_shift(vec2(column * step.x, row * step.y));
            placing.mm_from_block = affine_chain(affine_chain(grid, shift), cell);
            draw_block(placing, block);
        }
    }
}

static const char *line_type_of(const Placing *placing, const DxfRecord *entity,
                                const DxfNamed *layer)
{
    const char *own = dxf_words(entity, DXF_LINE_TYPE);
    if (!strcasecmp(own, "BYBLOCK"))
        return placing->line_type;
    if (*own && strcasecmp(own, "BYLAYER") != 0)
        return own;
    return layer ? dxf_words(layer->record, DXF_LINE_TYPE) : "";
}

/* Of these, a part's edge could be made, so the user is told that they are not read. */
static bool has_shape(const DxfRecord *entity)
{
    static const char *const kinds[] = {
        "HATCH", "REGION", "3DSOLID",  "3DFACE", "BODY",
        "MESH",  "MLINE",  "POLYLINE", "IMAGE",  "ACAD_PROXY_ENTITY"};
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (dxf_is(entity, kinds[i]))
            return true;
    return false;
}

static void draw_entity(Placing placing, const DxfRecord *entity, const DxfRecord *end)
{
    Sketch *sketch = placing.file->sketch;
    const char *own_layer = dxf_words(entity, DXF_LAYER);
    if (*own_layer && strcmp(own_layer, "0") != 0)
        placing.layer = own_layer;
    const DxfNamed *layer = dxf_find(&placing.file->layers, placing.layer);
    bool frozen = layer && dxf_integer(sketch, layer->record, DXF_FLAGS, 0) & LAYER_IS_FROZEN;
    bool off = layer && dxf_integer(sketch, layer->record, DXF_COLOUR, 0) < 0;
    if (frozen || dxf_integer(sketch, entity, DXF_INVISIBLE, 0) ||
        dxf_integer(sketch, entity, DXF_ON_PAPER, 0))
        return;
    placing.line_type = line_type_of(&placing, entity, layer);
    /* A layer that is only off does not hide what a block has on other layers. */
    if (dxf_is(entity, "INSERT")) {
        draw_insert(placing, entity);
        return;
    }
    const DxfNamed *line_type = dxf_find(&placing.file->line_types, placing.line_type);
    sketch->role = sketch_role_of_layer(placing.layer, ROLE_CUT);
    if (sketch->role == ROLE_CUT && line_type &&
        dxf_integer(sketch, line_type->record, DASH_COUNT, 0) > 1)
        sketch->role = ROLE_NOTE;
    if (off || (placing.garment && !dxf_garment_role(placing.layer, &sketch->role)))
        return;
    sketch->mm_from_local = placing.mm_from_block;
    sketch->label_count += dxf_is(entity, "TEXT") || dxf_is(entity, "MTEXT");
    if (!dxf_draw_curve(sketch, entity, end) && has_shape(entity))
        sketch_count_unread(sketch, entity->kind);
}

static void draw_run(const Placing *placing, DxfRun run)
{
    for (const DxfRecord *entity = run.first; entity < run.end; entity++) {
        if (!sketch_enter(placing->file->sketch, placing->depth))
            return;
        if (!dxf_is(entity, "VERTEX"))
            draw_entity(*placing, entity, run.end);
    }
}

static void draw_file(const DxfFile *file, bool garment)
{
    double mm = file->sketch->unit.mm;
    Placing placing = {file, garment, affine_scaling(mm, mm), "0", "", 0};
    draw_run(&placing, file->entities);
    /* Some garment programs define the pieces and insert none. */
    if (garment && !file->sketch->pieces.count)
        for (size_t i = 0; i < file->blocks.count; i++)
            draw_block(placing, &file->blocks.items[i]);
}

static SketchUnit stated_unit(const DxfFile *file, bool garment)
{
    static const SketchUnit by_number[] = {
        [1] = {"inch", 25.4},   [2] = {"foot", 304.8},    [4] = {"mm", 1},
        [5] = {"cm", 10},       [6] = {"metre", 1000},    [9] = {"mil", 0.0254},
        [10] = {"yard", 914.4}, [13] = {"micron", 0.001}, [14] = {"dm", 100}};
    SketchUnit unit = garment ? dxf_garment_unit(file) : (SketchUnit){0};
    size_t number = (size_t)dxf_variable(file, "$INSUNITS", 0);
    return unit.mm > 0 || number >= COUNT_OF(by_number) ? unit : by_number[number];
}

static bool is_too_small_for_mm(const DxfFile *file)
{
    Box box = sketch_bounds(file->sketch);
    bool imperial = dxf_variable(file, "$MEASUREMENT", 1) == 0;
    return fmax(box.max.x - box.min.x, box.max.y - box.min.y) <
           (imperial ? LEAST_METRIC_SIDE_IF_IMPERIAL : LEAST_METRIC_SIDE);
}

static bool may_be_in_cm(const Sketch *sketch)
{
    for (size_t i = 0; i < sketch->lines.count; i++) {
        Box box = points_bounds(&sketch->lines.items[i].points);
        if (fmax(box.max.x - box.min.x, box.max.y - box.min.y) >= LEAST_GARMENT_SIDE_MM)
            return false;
    }
    return true;
}

static void draw_in_guessed_unit(const DxfFile *file, bool garment, const char *unit,
                                 const char *reason)
{
    sketch_clear(file->sketch);
    sketch_choose_unit(file->sketch, (SketchUnit){0}, sketch_unit_named(unit), reason);
    draw_file(file, garment);
}

void dxf_read(Bytes *file, Sketch *sketch)
{
    DxfFile dxf = dxf_file_parse(file, sketch);
    if (!sketch->failed) {
        bool garment = dxf_is_garment(&dxf);
        sketch_choose_unit(sketch, stated_unit(&dxf, garment), sketch_unit_named("mm"),
                           "the usual unit of DXF");
        draw_file(&dxf, garment);
        if (sketch->unit_guessed && is_too_small_for_mm(&dxf))
            draw_in_guessed_unit(&dxf, garment, "inch", "because the drawing is too small for mm");
        else if (garment && dxf_garment_unit(&dxf).mm == 1 && may_be_in_cm(sketch))
            draw_in_guessed_unit(&dxf, garment, "mm",
                                 "it says only METRIC, which can also mean cm");
    }
    dxf_file_free(&dxf);
}
