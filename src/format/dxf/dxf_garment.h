/* The garment trade's DXF (AAMA-292 and ASTM D6673): a block for each piece in each size, layers
 * with fixed numbers, and facts in texts such as "Piece Name: FRONT". */
#pragma once

#include "format/dxf/dxf_file.h"

bool dxf_is_garment(const DxfFile *file);
/* No unit when the texts name none. */
SketchUnit dxf_garment_unit(const DxfFile *file);
/* "FRONT-36" */
SketchPiece dxf_garment_piece(const DxfNamed *block);
/* False for a layer that only repeats another. A layer with a name stays bare or grain. */
bool dxf_garment_role(const char *layer, SketchRole *role);
