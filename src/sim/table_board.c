/* Photos of the checkerboard, on the simulated table or held above it. */
#include "base/random.h"
#include "sim/samples.h"
#include "sim/table.h"

enum { PLACEMENT_TRIES = 2000 };
static const double SURROUND_LIGHT = 0.1;
static const double PAPER_LIGHT = 0.7;
static const double INK_LIGHT = 0.035;
static const double MOST_TILT_RAD = 0.55;

static Vec2 board_middle(const Board *board)
{
    return vec2_scale(vec2(board->columns - 1, board->rows - 1), board->square_mm / 2);
}

static Points board_sheet(const Board *board, double margin_squares)
{
    Vec2 middle = board_middle(board);
    double margin_mm = (1 + margin_squares) * board->square_mm;
    return sample_placed(
        sample_rectangle(2 * (middle.x + margin_mm), 2 * (middle.y + margin_mm), 0), middle, 0);
}

/* A model in which "the table" is the board's face. */
static CameraModel model_of_board(const CameraModel *model, Pose table_from_board)
{
    CameraModel of_board = *model;
    of_board.knows_height = false;
    Vec3 lens = model->lens_position;
    double drop = lens.z - model->plane_z_mm;
    /* Casts a point, given from the lens, onto the model's plane. */
    Matrix3 cast = {{{drop, 0, -lens.x}, {0, drop, -lens.y}, {0, 0, -1}}};
    if (model->knows_height) {
        table_from_board.translation = vec3_sub(table_from_board.translation, lens);
    } else {
        cast = rotation_from_vector(vec3(0, 0, 0));
        table_from_board.translation.z = 1;
    }
    Matrix3 placed = pose_homography(&table_from_board);
    Matrix3 plane_from_board = matrix3_multiply(&cast, &placed);
    camera_model_set_plane(&of_board,
                           matrix3_multiply(&model->ideal_from_plane, &plane_from_board));
    return of_board;
}

static bool shows_whole_board(const CameraModel *of_board, const Board *board)
{
    Box picture = {.max = {of_board->width_px - 1, of_board->height_px - 1}};
    Points sheet = board_sheet(board, 0.3);
    bool whole = true;
    for (size_t i = 0; i < sheet.count; i++)
        whole = whole && box_contains(picture, pixel_from_table(of_board, sheet.items[i], 0));
    ARRAY_FREE(&sheet);
    return whole;
}

static Pose held_pose(const SimTable *table, Random *random)
{
    Vec3 turn = {0};
    turn.x = random_between(random, -MOST_TILT_RAD, MOST_TILT_RAD);
    turn.y = random_between(random, -MOST_TILT_RAD, MOST_TILT_RAD);
    turn.z = random_between(random, -0.25, 0.25);
    Vec3 place = {0};
    place.x = random_between(random, 0, table->width_mm);
    place.y = random_between(random, 0, table->height_mm);
    place.z = random_between(random, 0.1, 0.3) * table->width_mm;
    Pose pose = {.rotation = rotation_from_vector(turn)};
    Vec2 middle = board_middle(&table->board);
    pose.translation = vec3_sub(place, matrix3_apply(&pose.rotation, vec3(middle.x, middle.y, 0)));
    return pose;
}

static CameraModel model_of_view(const SimTable *table, int view)
{
    Random random = {(uint64_t)view};
    for (int i = 0; view != 0 && i < PLACEMENT_TRIES; i++) {
        CameraModel held = model_of_board(&table->camera.model, held_pose(table, &random));
        if (shows_whole_board(&held, &table->board))
            return held;
    }
    Pose lying = {rotation_from_vector(vec3(0, 0, 0)),
                  {table->board_origin.x, table->board_origin.y, table->board_thickness_mm}};
    return model_of_board(&table->camera.model, lying);
}

static Patches black_squares(const Board *board)
{
    Patches squares = {0};
    for (int row = 0; row <= board->rows; row++) {
        for (int column = row % 2; column <= board->columns; column += 2) {
            Points square = sample_rectangle(board->square_mm, board->square_mm, 0);
            Vec2 centre = vec2_scale(vec2(column - 0.5, row - 0.5), board->square_mm);
            ARRAY_PUSH(&squares, (Patch){.outer = sample_placed(square, centre, 0)});
        }
    }
    return squares;
}

Image sim_table_board_photo(const SimTable *table, int view)
{
    CameraModel model = model_of_view(table, view);
    SimCanvas canvas = sim_canvas_create(&model, SURROUND_LIGHT);
    Patch sheet = {.outer = board_sheet(&table->board, 1)};
    sim_canvas_paint(&canvas, &model, &(Patches){&sheet, 1, 1}, (Slab){.glow = PAPER_LIGHT});
    patch_free(&sheet);
    Patches squares = black_squares(&table->board);
    sim_canvas_paint(&canvas, &model, &squares, (Slab){.glow = INK_LIGHT});
    patches_free(&squares);
    SimCamera camera = table->camera;
    camera.seed += 1000 + (uint64_t)view;
    Image photo = sim_canvas_develop(&canvas, &camera);
    sim_canvas_free(&canvas);
    return photo;
}
