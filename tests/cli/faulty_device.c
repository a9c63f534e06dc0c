/* Linked into a copy of the command, this spoils one type of task on one device. FAULTY_TYPE names
 * the type, FAULTY_DEVICE gives the device's number, and FAULT says how it goes wrong:
 *
 *     idle      it does nothing
 *     inexact   it drops entries of L that are too small to matter, but for the last bits
 *     error     it fails as a driver does */
#include "base/status.h"
#include "runtime/runtime.h"

#include <starpu.h>
#include <stdlib.h>
#include <string.h>

/* The tests choose a type that has one codelet. */
static const struct codelet *sound;

static void run_faultily(const struct call *call)
{
    const char *fault = getenv("FAULT"), *device = getenv("FAULTY_DEVICE");
    if (!fault || !device ||
        strtol(device, NULL, 10) != starpu_worker_get_devid(starpu_worker_get_id())) {
        sound->device(call);
    } else if (strcmp(fault, "error") == 0) {
        job_fail(call->job, FAIL(SPICA_ERROR_RESOURCE, "the device has fallen off the bus"));
    } else if (strcmp(fault, "inexact") == 0) {
        device_drop_below(call->device, 1e-13);
        sound->device(call);
    }
}

/* The linker sends the drivers' calls here (--wrap). */
__typeof__(task_declare) real_declare __asm__("__real_task_declare");
__typeof__(task_declare) faulty_declare __asm__("__wrap_task_declare");

void faulty_declare(struct task_attributes attributes, const struct codelet *codelet,
                    struct work work)
{
    static struct codelet faulty;
    const char *type = getenv("FAULTY_TYPE");
    if (!sound && type && strcmp(type, task_name(codelet->type)) == 0) {
        sound = codelet;
        faulty = *codelet;
        faulty.device = run_faultily;
    }
    real_declare(attributes, codelet == sound ? &faulty : codelet, work);
}
