/* Writes and reads calibration files: a version line, a line of coefficients for each task type,
 * and a last line that shows the file to be whole. docs/calibration.md gives the format. */
#include "perfmodels/stored.h"

#include "base/plain.h"
#include "base/store.h"
#include "perfmodels/prior.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_LINE "spica model 1\n"
#define LAST_LINE "end\n"

enum { LONGEST_LINE = 192 };

/* A coefficient this large marks a damaged file, and could overflow a scheduler's sums. */
static const double LONGEST_SECONDS = 1e3;

void calibration_name(const struct processor *processor, bool exact,
                      char name[static CALIBRATION_NAME_SIZE])
{
    snprintf(name, CALIBRATION_NAME_SIZE, "%s%s-%s.model", processor_kind_name(processor->kind),
             exact && processor->kind != PROCESSOR_CPU ? ".exact" : "", processor->name);
}

spica_status calibration_write(const struct processor *processor, bool exact,
                               const struct calibration *calibration)
{
    char name[CALIBRATION_NAME_SIZE], text[(TASK_TYPES + 2) * LONGEST_LINE];
    const struct conventions callers = enter_plain();
    int used = snprintf(text, LONGEST_LINE, FIRST_LINE "# %-14s %12s %12s %12s %12s %8s\n", "task",
                        "fixed", "per_flop", "per_entry", "per_step", "samples");
    for (int type = 0; type < TASK_TYPES; type++) {
        const struct regression *r = &calibration->task[type];
        if (calibration->samples[type] > 0)
            used += snprintf(text + used, LONGEST_LINE,
                             "%-16s %12.6e %12.6e %12.6e %12.6e %8" PRId64 "\n", task_name(type),
                             r->fixed, r->per_flop, r->per_entry, r->per_step,
                             calibration->samples[type]);
    }
    used += snprintf(text + used, LONGEST_LINE, LAST_LINE);
    leave_plain(callers);
    calibration_name(processor, exact, name);
    return store_write(name, text, used);
}

/* Parses one coefficient and moves `*text` past it. Returns false if it is missing or absurd. */
static bool read_seconds(char **text, double *seconds)
{
    const char *start = *text;
    *seconds = strtod(start, text);
    return *text != start && (**text == ' ' || **text == 0) && *seconds >= 0 &&
           *seconds < LONGEST_SECONDS;
}

/* Reads one task type's coefficients into `model`, and returns false if they are damaged. Skips
 * comments, the lines of unknown types, and whatever follows the coefficients. */
static bool read_line(char *line, struct model *model)
{
    const size_t length = strcspn(line, " ");
    for (int type = 0; type < TASK_TYPES; type++) {
        if (strlen(task_name(type)) != length || strncmp(line, task_name(type), length) != 0)
            continue;
        struct regression *r = &model->task[type];
        line += length;
        model->calibrated = true;
        return read_seconds(&line, &r->fixed) && read_seconds(&line, &r->per_flop) &&
               read_seconds(&line, &r->per_entry) && read_seconds(&line, &r->per_step) &&
               r->fixed + r->per_flop + r->per_entry + r->per_step > 0;
    }
    return true;
}

/* Parses a whole file, overwriting its newlines. If it returns false, `model` may be part
 * changed. */
static bool read_text(char *text, struct model *model)
{
    if (strncmp(text, FIRST_LINE, strlen(FIRST_LINE)) != 0)
        return false;
    for (char *line = text + strlen(FIRST_LINE), *end; strcmp(line, LAST_LINE) != 0;
         line = end + 1) {
        end = strchr(line, '\n');
        if (!end)
            return false;
        *end = 0;
        if (!read_line(line, model))
            return false;
    }
    return true;
}

void model_load(const struct processor *processor, bool exact, struct model *model)
{
    char name[CALIBRATION_NAME_SIZE];
    size_t bytes;
    model_prior(processor, exact, model);
    calibration_name(processor, exact, name);
    char *text = store_read(name, &bytes);
    if (!text)
        return;
    struct model stored = *model;
    const struct conventions callers = enter_plain();
    if (read_text(text, &stored))
        *model = stored;
    leave_plain(callers);
    free(text);
}
