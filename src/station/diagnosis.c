#include "station/diagnosis.h"

#include <errno.h>
#include <glob.h>
#include <stdio.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "device/serial.h"
#include "format/gcode/gcode_write.h"
#include "format/picture/picture.h"
#include "station/diagnosis_checks.h"
#include "station/protocol/socket.h"
#include "station/site.h"
#include "station/store/store.h"
#include "vision/calibration/calibration.h"

/* Room for a few jobs' photos and the database's journal. */
static const double least_free_mb = 200;

bool finding_good(Finding *finding, const char *format, ...)
{
    Text words = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&words, format, arguments);
    va_end(arguments);
    string_copy_printable(finding->good, sizeof finding->good, words.data);
    text_free(&words);
    return true;
}

static bool check_tool_lines(const Settings *settings, Error *error)
{
    Text lines = {0};
    bool ok = true;
    for (ToolAction action = TOOL_TIP_UP; ok && action <= TOOL_BEAM_OFF; action++)
        ok = gcode_write_action(action, settings, &lines, error);
    text_free(&lines);
    return ok;
}

/* The state folder, or the one that it will be made in. */
static void nearest_existing(const char *path, char existing[PATH_MAX])
{
    string_copy(existing, PATH_MAX, path);
    while (!file_exists(existing) && strchr(existing + 1, '/'))
        path_directory(existing, existing);
    if (!file_exists(existing))
        string_copy(existing, PATH_MAX, "/");
}

static bool check_station(Patient *patient, Finding *finding)
{
    char path[PATH_MAX];
    Error *error = &finding->fault;
    if (!site_state_dir(patient->settings, "panto", patient->state_dir, error))
        return false;
    nearest_existing(patient->state_dir, path);
    if (access(path, R_OK | W_OK | X_OK))
        return FAIL(error,
                    "Join the station's group (sudo adduser $USER panto) and log in again, or set "
                    "station.state_dir.",
                    "cannot write in %s: %s", path, strerror(errno));
    bool absent = false;
    Error refusal = {0};
    int link = socket_connect(patient->state_dir, &absent, &refusal);
    patient->station_runs = link >= 0;
    if (patient->station_runs) {
        close(link);
        return finding_good(finding, "running in %s", patient->state_dir);
    }
    if (!absent) {
        *error = refusal;
        return false;
    }
    if (path_join(path, patient->state_dir, "panto.db") && file_exists(path)) {
        Store *store = store_open_to_read(patient->state_dir, error);
        if (!store)
            return false;
        store_close(store);
    }
    return finding_good(finding, "not running; its folder is %s", patient->state_dir);
}

static bool check_disk(Patient *patient, Finding *finding)
{
    char path[PATH_MAX];
    struct statvfs disk;
    nearest_existing(*patient->state_dir ? patient->state_dir : "/", path);
    if (statvfs(path, &disk))
        return FAIL(&finding->fault, "Check that disk.", "cannot examine %s: %s", path,
                    strerror(errno));
    double free_mb = (double)disk.f_bavail * (double)disk.f_frsize / 1e6;
    if (free_mb < least_free_mb || (disk.f_files && disk.f_favail < 100))
        return FAIL(&finding->fault, "Free some space there, or lower station.keep_mb.",
                    "the disk of %s is nearly full: room for %.0f MB and %llu files", path, free_mb,
                    (unsigned long long)disk.f_favail);
    return finding_good(finding, "%.1f GB free", free_mb / 1000);
}

/* Most programs take no lock on a port, so their open files are searched, as far as we may. */
static bool check_nobody_holds(const char *port, Error *error)
{
    glob_t open_files = {0};
    const char *holder = NULL;
    char device[PATH_MAX], target[PATH_MAX];
    if (realpath(port, device))
        glob("/proc/[0-9]*/fd/*", GLOB_NOSORT, NULL, &open_files);
    for (size_t i = 0; i < open_files.gl_pathc && !holder; i++) {
        ssize_t length = readlink(open_files.gl_pathv[i], target, sizeof target);
        if (length == (ssize_t)strlen(device) && !memcmp(target, device, (size_t)length))
            holder = open_files.gl_pathv[i];
    }
    if (holder) {
        Text name = {0};
        long process = strtol(holder + strlen("/proc/"), NULL, 10);
        snprintf(target, sizeof target, "/proc/%ld/comm", process);
        bool named = file_read(target, 4096, &name, NULL);
        error_set(error, BLAME_INPUT, "Close that program.",
                  "%s is busy: process %ld (%s) has it open", port, process,
                  named ? string_trim(name.data) : "unknown");
        text_free(&name);
    }
    bool free_to_use = !holder;
    globfree(&open_files);
    return free_to_use;
}

static bool check_port(Patient *patient, Finding *finding)
{
    const char *port = patient->settings->machine.port;
    if (site_simulates_machine(patient->settings))
        return finding_good(finding, "simulated");
    if (!*port)
        return FAIL(&finding->fault, "Set it to one that \"panto ports\" lists.",
                    "machine.port is not set");
    if (patient->station_runs && file_exists(port))
        return finding_good(finding, "%s, left to the running station: see \"panto status\"", port);
    SerialOptions options = {.path = port, .setting = "machine.port"};
    return check_nobody_holds(port, &finding->fault) &&
           serial_check_port(&options, &finding->fault) &&
           finding_good(finding, "%s is free; not opened, since that resets the controller", port);
}

static bool fits(const Settings *settings, int width, int height, const char *photo, Error *error)
{
    CameraModel model;
    if (calibration_model(settings, width, height, &model, error))
        return true;
    error_prefix(error, "%s", photo);
    return false;
}

static bool empty_table_fits(const Settings *settings, Error *error)
{
    Image image;
    const char *path = settings->camera.empty_table;
    bool ok =
        picture_read(path, &image, error) && fits(settings, image.width, image.height, path, error);
    image_free(&image);
    return ok;
}

static bool check_calibration(Patient *patient, Finding *finding)
{
    const Settings *settings = patient->settings;
    Error *error = &finding->fault;
    CameraModel model;
    CalibrationSource source = calibration_source(settings);
    if (source == CALIBRATION_NONE && site_simulates_camera(settings))
        return finding_good(finding, "the simulated camera's own");
    int width = settings->calibration.width_px, height = settings->calibration.height_px;
    if (((source <= CALIBRATION_BOARD || width) &&
         !calibration_model(settings, width, height, &model, error)) ||
        (patient->photo_width && !fits(settings, patient->photo_width, patient->photo_height,
                                       "the camera's photo", error)) ||
        (*settings->camera.empty_table && !empty_table_fits(settings, error)))
        return false;
    if (source != CALIBRATION_BOARD)
        return finding_good(finding,
                            source == CALIBRATION_SCALE ? "a plain scale" : "reference points");
    return finding_good(finding, "%d x %d pixels, error %.2f px, made %s%s", width, height,
                        settings->calibration.rms_px, settings->calibration.date,
                        *settings->camera.empty_table
                            ? ""
                            : "; without camera.empty_table a moved camera goes unseen");
}

void diagnose(const SettingsLayers *layers, Diagnosis *diagnosis)
{
    static const struct {
        const char *subject;
        bool (*check)(Patient *patient, Finding *finding);
    } checks[] = {{"station", check_station},
                  {"disk", check_disk},
                  {"port", check_port},
                  {"camera", diagnose_camera},
                  {"calibration", check_calibration}};
    Finding settings = {.subject = "settings", .good = "read without a fault"};
    bool readable = settings_load(&diagnosis->settings, layers, &settings.fault) &&
                    check_tool_lines(&diagnosis->settings, &settings.fault);
    ARRAY_PUSH(&diagnosis->findings, settings);
    Patient patient = {.settings = &diagnosis->settings, .state_dir = diagnosis->state_dir};
    /* With half the settings, the other checks would report faults that are not there. */
    for (size_t i = 0; readable && i < COUNT_OF(checks); i++) {
        Finding finding = {.subject = checks[i].subject};
        if (checks[i].check(&patient, &finding))
            finding.fault.blame = BLAME_NONE;
        else
            finding.fault.blame = BLAME_INPUT;
        ARRAY_PUSH(&diagnosis->findings, finding);
    }
}

void diagnosis_report(const Diagnosis *diagnosis, Text *report)
{
    for (size_t i = 0; i < diagnosis->findings.count; i++) {
        const Finding *finding = &diagnosis->findings.items[i];
        if (finding->fault.blame)
            text_printf(report, "FAULT %-12s %s\n%18s %s\n", finding->subject, finding->fault.cause,
                        "", finding->fault.remedy);
        else
            text_printf(report, "ok    %-12s %s\n", finding->subject, finding->good);
    }
}
