/* Calibrations as files in the store (base/store.h). docs/calibration.md gives their format, and
 * model_load() reads them. */
#ifndef SPICA_PERFMODELS_STORED_H
#define SPICA_PERFMODELS_STORED_H

#include "perfmodels/model.h"
#include "spica/spica.h"

#include <stdint.h>

/* The measured regressions of one processor. */
struct calibration {
    struct regression task[TASK_TYPES];
    int64_t samples[TASK_TYPES]; /* the tasks that each was fitted to; 0 if the type is absent */
};

/* Writes the name of a processor's file in the store. A device has a second file, chosen by
 * `exact`, for its kernels of the reproducible modes. A CPU has one file for all modes. */
enum { CALIBRATION_NAME_SIZE = 160 };
void calibration_name(const struct processor *processor, bool exact,
                      char name[static CALIBRATION_NAME_SIZE]);

/* Replaces the processor's file by one with the task types that have samples. On failure it returns
 * SPICA_ERROR_RESOURCE, and any old file is unchanged. */
spica_status calibration_write(const struct processor *processor, bool exact,
                               const struct calibration *calibration);

#endif
