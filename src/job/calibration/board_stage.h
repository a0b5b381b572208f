/* From picture files to measured photos of the board. */
#pragma once

#include "vision/board/board_photo.h"

/* Decodes and measures one photo, or fills its `problem`. */
bool board_stage_measure(BoardPhoto *photo, const Bytes *file, const Settings *settings,
                         bool on_table);

/* One photo for each path, read on all cores. The first `on_table_count` lie on the table. */
BoardPhotos board_stage_read(const char *const *paths, size_t count, size_t on_table_count,
                             const Settings *settings);
