/* Convex areas of the mask, as one span for each row of cells. Release them with free(). */
#pragma once

#include "vision/outline/table_photo.h"

/* The columns from `left` to `right`; none where left > right. */
typedef struct {
    double left, right;
} RowSpan;

RowSpan *table_spans(const TableView *view, double inset_mm);
/* The convex hull of the light, leaving out glints in the surround. */
RowSpan *lit_spans(const Image *mask);

static inline bool span_holds(RowSpan span, int x)
{
    return x >= span.left && x <= span.right;
}

/* The first column, and one past the last, in a row of this width. */
int span_first(RowSpan span, int width);
int span_end(RowSpan span, int width);

void spans_darken_outside(Image *mask, const RowSpan *table);
