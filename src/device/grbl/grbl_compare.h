/* Where a controller's own settings disagree with ours, and what to change. */
#pragma once

#include "device/controller/controller_setup.h"
#include "device/grbl/grbl_identity.h"

/* Fills the status's warnings. */
void grbl_compare_settings(const GrblIdentity *identity, const Settings *settings,
                           ControllerStatus *status);

void grbl_needed_changes(const GrblIdentity *identity, const Settings *settings,
                         ControllerChanges *changes);

/* G54 is all zero, and the table lies outside the controller's travel because of that. */
bool grbl_origin_missing(const GrblIdentity *identity, const Settings *settings);
bool grbl_uses_z(const Settings *settings);
const char *grbl_startup_remedy(const GrblIdentity *identity);
