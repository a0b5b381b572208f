/* Naming and checking measured outlines. */
#include "geometry/region.h"
#include "sim/samples.h"
#include "support/dye_cases.h"
#include "support/library/pieces.h"
#include "support/unit.h"

static const PieceLimits limits = {.tolerance_mm = 0.4, .shrink = 0.005, .least_hole_mm = 0.5};
static const Polylines no_lines;
static Parts parts;
static KnownParts known;
static Random random_numbers = {1};

static Recognition look_at(const KnownParts *among, const Part *part, const Laying *laying)
{
    Part laid = lay_part(part, laying);
    Patch measured = measure_piece(&laid.shape, &random_numbers);
    Recognition found = recognise(among, &measured, &no_lines, &limits);
    patch_free(&measured);
    part_free(&laid);
    return found;
}

/* It lies as it was drawn, so places in the drawing are places on the table. Frees the piece. */
static Recognition look_at_spoilt(Part *piece)
{
    Recognition found = look_at(&known, piece, &(Laying){0});
    part_free(piece);
    recognition_free(&found);
    return found;
}

static void assert_flaw(Recognition found, FamilyPart part, FlawKind kind, double size_mm, Vec2 at)
{
    assert_int_equal(found.verdict, PIECE_BAD);
    assert_string_equal(found.part->name, parts.items[part].name);
    assert_int_equal(found.deviation.kind, kind);
    assert_near(found.deviation.worst_mm, size_mm, 0.15);
    assert_near(vec2_distance(found.deviation.worst_at, at), 0, 1.5);
}

TEST(each_part_is_named_however_it_lies_and_its_bare_edges_follow)
{
    for (size_t i = 0; i < 8 * (size_t)(FAMILY_PARTS + 3); i++) {
        size_t number = i % (FAMILY_PARTS + 3);
        const Part *part = &parts.items[number];
        Laying laying = random_laying(part, &random_numbers);
        Part laid = lay_part(part, &laying);
        Patch measured = measure_piece(&laid.shape, &random_numbers);
        Recognition found = recognise(&known, &measured, &no_lines, &limits);
        require(found.verdict == PIECE_GOOD && found.part == part, "%zu: %s is %d, %s", i,
                part->name, found.verdict, found.part ? found.part->name : "");
        assert_int_equal(found.bare.count, part->bare.count);
        if (number < FIRST_SYMMETRIC_PART)
            assert_near(lines_apart_mm(&found.bare, &laid.bare), 0, 0.4);
        if (number == PART_FLAP || number == PART_GUSSET)
            assert_int_equal(overlay_face_down(&found.overlay), laying.face_down);
        /* The lines are the photo's, not the drawing's. */
        for (size_t k = 0; number != PART_FOB && k < found.bare.count; k++)
            assert_near(ring_distance(&measured.outer, found.bare.items[k].items[1]), 0, 1e-9);
        recognition_free(&found);
        patch_free(&measured);
        part_free(&laid);
    }
}

TEST(no_nick_of_1_mm_passes_and_its_place_is_found)
{
    for (size_t i = 0; i < 4 * (size_t)FAMILY_PARTS; i++) {
        Part piece = part_copy(&parts.items[i % FAMILY_PARTS]);
        Vec2 at = random_edge_place(&piece.shape, &random_numbers);
        nick_patch(&piece.shape, at, 1);
        Recognition found = look_at_spoilt(&piece);
        assert_int_equal(found.verdict, PIECE_BAD);
        assert_ptr_equal(found.part, &parts.items[i % FAMILY_PARTS]);
        assert_int_equal(found.deviation.kind, FLAW_NICK);
        assert_near(vec2_distance(found.deviation.worst_at, at), 0, 1.3);
    }
}

TEST(a_chipped_point_is_bad_though_all_its_edge_is_near_the_drawing)
{
    Part piece = part_copy(&parts.items[PART_POINT]);
    nick_patch(&piece.shape, vec2(45, -10), 1);
    assert_flaw(look_at_spoilt(&piece), PART_POINT, FLAW_NICK, 0.7, vec2(45, -10));
}

TEST(a_narrow_cut_is_bad_though_all_the_drawing_is_near_its_edge)
{
    Patches piece = {0};
    lay_patch(&piece, points_copy(&parts.items[PART_FLAP].shape.outer));
    cut_from_last(&piece, box_ring(10, -30, 10.3, -22));
    Part cut = plain_part("cut", points_copy(&piece.items[0].outer));
    assert_flaw(look_at_spoilt(&cut), PART_FLAP, FLAW_NICK, 3, vec2(10, -22));
    patches_free(&piece);
}

TEST(a_missing_and_an_extra_hole_are_bad)
{
    Part piece = part_copy(&parts.items[PART_STRAP]);
    ARRAY_FREE(&piece.shape.holes.items[1]);
    piece.shape.holes.items[1] = piece.shape.holes.items[--piece.shape.holes.count];
    assert_flaw(look_at_spoilt(&piece), PART_STRAP, FLAW_MISSING_HOLE, 5, vec2(80, 0));
    piece = part_copy(&parts.items[PART_FLAP]);
    ARRAY_PUSH(&piece.shape.holes, sample_placed(sample_disc(1), vec2(5, 5), 0));
    assert_flaw(look_at_spoilt(&piece), PART_FLAP, FLAW_EXTRA_HOLE, 1, vec2(5, 5));
}

TEST(a_hole_too_small_for_the_photo_is_not_missed)
{
    Part drawn = part_copy(&parts.items[PART_FLAP]);
    ARRAY_PUSH(&drawn.shape.holes, sample_disc(0.4));
    patch_orient(&drawn.shape);
    add_bare_side(&drawn, vec2(0.2, 0), vec2(0, 0.2));
    KnownPart one = known_part(&drawn);
    Recognition found = look_at(&(KnownParts){&one, 1, 1}, &parts.items[PART_FLAP], &(Laying){0});
    assert_int_equal(found.verdict, PIECE_GOOD);
    assert_int_equal(found.bare.count, 1);
    recognition_free(&found);
    part_free(&drawn);
}

TEST(a_wrong_size_is_bad_and_measured)
{
    Recognition found = look_at(&known, &parts.items[PART_LOOP], &(Laying){.shrink = {0.04, 0}});
    assert_int_equal(found.verdict, PIECE_BAD);
    assert_int_equal(found.deviation.kind, FLAW_SIZE);
    assert_near(found.oversize_mm.x, -2.4, 0.1);
    assert_near(found.oversize_mm.y, 0, 0.1);
    /* A strap may shrink by 1.3 mm, and each end has its tolerance. */
    found = look_at(&known, &parts.items[PART_STRAP], &(Laying){.shrink = {0.01, 0}});
    assert_int_equal(found.verdict, PIECE_BAD);
}

TEST(a_strap_may_bend_only_a_little)
{
    Recognition found = look_at(&known, &parts.items[PART_STRAP], &(Laying){.bend_per_mm = 4.5e-4});
    assert_int_equal(found.verdict, PIECE_GOOD);
    recognition_free(&found);
    found = look_at(&known, &parts.items[PART_STRAP], &(Laying){.bend_per_mm = 8e-4});
    assert_int_not_equal(found.verdict, PIECE_GOOD);
}

TEST(a_curved_strap_is_not_bent_to_fit_the_wrong_way_round)
{
    Part straight = plain_part("curved", sample_rectangle(260, 20, 0));
    add_bare_side(&straight, vec2(-130, 10), vec2(130, 10));
    Part curved = lay_part(&straight, &(Laying){.bend_per_mm = 2e-4});
    KnownPart one = known_part(&curved);
    for (int i = 0; i < 8; i++) {
        Laying laying = {.turn_rad = i, .face_down = i % 2};
        Part laid = lay_part(&curved, &laying);
        Recognition found = look_at(&(KnownParts){&one, 1, 1}, &curved, &laying);
        assert_near(lines_apart_mm(&found.bare, &laid.bare), 0, 0.4);
        recognition_free(&found);
        part_free(&laid);
    }
    part_free(&curved);
    part_free(&straight);
}

TEST(a_stranger_is_unknown_and_no_overlap_is_good)
{
    for (unsigned i = 0; i < 12; i++) {
        Part stranger = plain_part("stranger", sample_free_form(40 + 3 * i, 45, 9999 + i));
        assert_int_equal(look_at_spoilt(&stranger).verdict, PIECE_UNKNOWN);
    }
    const Vec2 shifts[] = {{1.2, 1.2}, {0, 2}, {5, 0}, {20, 14.5}, {58, 0}};
    for (size_t i = 0; i < COUNT_OF(shifts); i++) {
        Part second = lay_part(&parts.items[PART_LOOP], &(Laying){.at = shifts[i]});
        Patches a = patches_of_one(&parts.items[PART_LOOP].shape), both = {0};
        Patches b = patches_of_one(&second.shape);
        assert_true(region_combine(&a, REGION_UNION, &b, &both, NULL));
        Part pair = plain_part("pair", points_copy(&both.items[0].outer));
        assert_int_not_equal(look_at_spoilt(&pair).verdict, PIECE_GOOD);
        part_free(&second);
        patches_free(&both);
    }
}

/* Frees both. */
static Recognition look_among_two(Part *one, Part *other, const Laying *laying)
{
    KnownPart two[] = {known_part(one), known_part(other)};
    Recognition found = look_at(&(KnownParts){two, 2, 2}, one, laying);
    recognition_free(&found);
    part_free(one);
    part_free(other);
    return found;
}

TEST(a_piece_that_fits_two_different_parts_is_unknown)
{
    Part one = part_copy(&parts.items[PART_FLAP]), other = part_copy(&one);
    add_bare_side(&other, vec2(45, -25), vec2(45, 5));
    Recognition found = look_among_two(&one, &other, &(Laying){0});
    assert_true(found.verdict == PIECE_UNKNOWN && found.alike[0] && found.alike[1]);
    /* The longer one may have shrunk to this. */
    one = plain_part("500", sample_rectangle(500, 20, 0));
    other = plain_part("502", sample_rectangle(502, 20, 0));
    found = look_among_two(&one, &other, &(Laying){0});
    assert_true(found.verdict == PIECE_UNKNOWN && found.alike[0] && found.alike[1]);
}

TEST(a_left_and_a_right_part_are_named_as_if_face_up)
{
    for (int face_down = 0; face_down < 2; face_down++) {
        Part left = part_copy(&parts.items[PART_FLAP]);
        Part right = lay_part(&left, &(Laying){.face_down = true});
        Recognition found =
            look_among_two(&left, &right, &(Laying){.turn_rad = 1, .face_down = face_down});
        assert_int_equal(found.verdict, PIECE_GOOD);
        assert_ptr_equal(found.part, face_down ? &right : &left);
        assert_ptr_equal(found.alike[0], face_down ? &left : &right);
    }
}

TEST(a_part_that_is_symmetric_but_for_small_errors_is_taken_as_face_up)
{
    Vec2 drawn[] = {{-40, 0}, {40, 0}, {30.3, 30}, {-30, 30}};
    Vec2 cut[] = {{-40, 0}, {40, 0}, {30, 30}, {-30.3, 30}};
    Part part = plain_part("taught", points_copy(&(Points){drawn, 4, 4}));
    Part piece = plain_part("piece", points_copy(&(Points){cut, 4, 4}));
    add_bare_side(&part, drawn[1], drawn[2]);
    KnownPart one = known_part(&part);
    for (int i = 0; i < 8; i++) {
        Recognition found = look_at(&(KnownParts){&one, 1, 1}, &piece, &(Laying){0});
        assert_true(found.verdict == PIECE_GOOD && found.bare.items[0].items[0].x > 0);
        recognition_free(&found);
    }
    part_free(&part);
    part_free(&piece);
}

TEST(a_disc_is_turned_by_one_small_notch)
{
    Part disc = plain_part("keyed", sample_disc(150));
    nick_patch(&disc.shape, vec2(75, 0), 1);
    KnownPart one = known_part(&disc);
    for (int i = 0; i < 6; i++) {
        Recognition found = look_at(&(KnownParts){&one, 1, 1}, &disc, &(Laying){.turn_rad = i});
        assert_int_equal(found.verdict, PIECE_GOOD);
    }
    part_free(&disc);
}

TEST(a_symmetric_part_keeps_its_choice_on_new_photos_at_every_angle)
{
    for (size_t i = 0; i < 3 * 24; i++) {
        const Part *part = &parts.items[FIRST_SYMMETRIC_PART + i % 3];
        size_t step = i / 3;
        Part laid = lay_part(part, &(Laying){.turn_rad = M_PI / 12 * (double)step});
        /* Any way that it can lie may have been the first choice, so the true one must be kept. */
        Recognition last = {0};
        for (int photo = 0; photo < 2; photo++) {
            Patch measured = measure_piece(&laid.shape, &random_numbers);
            Recognition found =
                recognise(&known, &measured, photo ? &last.bare : &laid.bare, &limits);
            assert_int_equal(found.verdict, PIECE_GOOD);
            assert_near(lines_apart_mm(&found.bare, &laid.bare), 0, 0.5);
            recognition_free(&last);
            last = found;
            patch_free(&measured);
        }
        recognition_free(&last);
        part_free(&laid);
    }
}

int main(void)
{
    parts = workshop_parts(100);
    known = know_parts(&parts);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_part_is_named_however_it_lies_and_its_bare_edges_follow),
        cmocka_unit_test(no_nick_of_1_mm_passes_and_its_place_is_found),
        cmocka_unit_test(a_chipped_point_is_bad_though_all_its_edge_is_near_the_drawing),
        cmocka_unit_test(a_narrow_cut_is_bad_though_all_the_drawing_is_near_its_edge),
        cmocka_unit_test(a_missing_and_an_extra_hole_are_bad),
        cmocka_unit_test(a_hole_too_small_for_the_photo_is_not_missed),
        cmocka_unit_test(a_wrong_size_is_bad_and_measured),
        cmocka_unit_test(a_strap_may_bend_only_a_little),
        cmocka_unit_test(a_curved_strap_is_not_bent_to_fit_the_wrong_way_round),
        cmocka_unit_test(a_stranger_is_unknown_and_no_overlap_is_good),
        cmocka_unit_test(a_piece_that_fits_two_different_parts_is_unknown),
        cmocka_unit_test(a_left_and_a_right_part_are_named_as_if_face_up),
        cmocka_unit_test(a_part_that_is_symmetric_but_for_small_errors_is_taken_as_face_up),
        cmocka_unit_test(a_disc_is_turned_by_one_small_notch),
        cmocka_unit_test(a_symmetric_part_keeps_its_choice_on_new_photos_at_every_angle),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    ARRAY_FREE(&known);
    parts_free(&parts);
    return failed;
}
