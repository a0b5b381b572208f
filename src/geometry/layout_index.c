#include "geometry/layout_index.h"

typedef struct {
    int left, right, bottom, top;
} CellRange;

static Box bounds_of(Footprint shape)
{
    return box_grown((Box){vec2_sub(shape.centre, shape.half), vec2_add(shape.centre, shape.half)},
                     shape.radius);
}

static CellRange cells_under(const LayoutIndex *index, Box box)
{
    Vec2 low = vec2_scale(vec2_sub(box.min, index->origin), 1 / index->cell_mm);
    Vec2 high = vec2_scale(vec2_sub(box.max, index->origin), 1 / index->cell_mm);
    return (CellRange){
        (int)clamp(low.x, 0, index->columns - 1), (int)clamp(high.x, 0, index->columns - 1),
        (int)clamp(low.y, 0, index->rows - 1), (int)clamp(high.y, 0, index->rows - 1)};
}

LayoutIndex layout_index_create(const Layout *layout)
{
    size_t count = layout->parts.count;
    Box all = count ? box_empty() : (Box){{0, 0}, {1, 1}};
    for (size_t i = 0; i < count; i++) {
        Box box = bounds_of(layout_footprint(layout, i, 0));
        all = box_including(box_including(all, box.min), box.max);
    }
    Vec2 size = vec2_sub(all.max, all.min);
    LayoutIndex index = {.origin = all.min,
                         .cell_mm = 1.5 * sqrt(size.x * size.y / (double)(count + 1))};
    index.columns = (int)(size.x / index.cell_mm) + 1;
    index.rows = (int)(size.y / index.cell_mm) + 1;
    index.cells = NEW(Ints, (size_t)index.columns * (size_t)index.rows);
    index.last_search = NEW(unsigned, count);
    for (size_t i = 0; i < count; i++) {
        CellRange range = cells_under(&index, bounds_of(layout_footprint(layout, i, 0)));
        for (int row = range.bottom; row <= range.top; row++)
            for (int column = range.left; column <= range.right; column++)
                ARRAY_PUSH(&index.cells[row * index.columns + column], (int)i);
    }
    return index;
}

const Ints *layout_index_near(LayoutIndex *index, Footprint shape, double reach_mm)
{
    CellRange range = cells_under(index, box_grown(bounds_of(shape), reach_mm));
    index->found.count = 0;
    index->searches++;
    for (int row = range.bottom; row <= range.top; row++) {
        for (int column = range.left; column <= range.right; column++) {
            const Ints *cell = &index->cells[row * index->columns + column];
            for (size_t i = 0; i < cell->count; i++) {
                if (index->last_search[cell->items[i]] != index->searches)
                    ARRAY_PUSH(&index->found, cell->items[i]);
                index->last_search[cell->items[i]] = index->searches;
            }
        }
    }
    return &index->found;
}

void layout_index_free(LayoutIndex *index)
{
    for (int i = 0; i < index->columns * index->rows; i++)
        ARRAY_FREE(&index->cells[i]);
    free(index->cells);
    free(index->last_search);
    ARRAY_FREE(&index->found);
}
