/* From what width on a mark's ink is a filled area. Each mark has its own pen, since one page may
 * hold a marker and a fine liner. */
#pragma once

#include "vision/ink/ink.h"
#include "vision/ink/ink_depths.h"

/* Ink that is wider than the first begins a filled area, which goes on while it keeps the second.
 */
typedef struct {
    double starts_px, goes_on_px;
} FillWidths;

/* For each of the depths' marks, or null if all are thin lines; release with free().
 * `widest_line_px` is NAN to measure the pen.
 */
FillWidths *fill_widths_choose(const Ink *ink, const InkDepths *depths, double widest_line_px,
                               double pixel_mm);

/* The usual width of each blob along its middle, in pixels; release with free(). */
double *blob_widths(const Blobs *blobs, const InkDepths *depths);
double blob_length_in_widths(const Blob *blob, double width_px);
