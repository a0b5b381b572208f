/* The DXF entities that are lines and curves. */
#pragma once

#include "format/dxf/dxf_file.h"

/* Draws the entity, if it is one of those. A POLYLINE's vertices follow it, before `end`. */
bool dxf_draw_curve(Sketch *sketch, const DxfRecord *entity, const DxfRecord *end);
void dxf_draw_spline(Sketch *sketch, const DxfRecord *entity);
/* -1 for an entity that is seen from below, whose own X runs the other way; otherwise 1. */
double dxf_facing(Sketch *sketch, const DxfRecord *entity);
