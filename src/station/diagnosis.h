/* Looks for the usual faults of a station without moving anything or opening its port. */
#pragma once

#include "settings/layers.h"

typedef struct {
    const char *subject;
    char good[200]; /* what was found, when all is well */
    Error fault;    /* blame is BLAME_NONE then */
} Finding;

typedef struct {
    ARRAY(Finding) findings;
    Settings settings; /* as far as they could be read */
    char state_dir[PATH_MAX];
} Diagnosis;

void diagnose(const SettingsLayers *layers, Diagnosis *diagnosis);
/* A line for each finding, and the remedy under each fault. */
void diagnosis_report(const Diagnosis *diagnosis, Text *report);
