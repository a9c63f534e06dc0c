/* Identifies the devices that this process sees. A launcher's variables do not suffice: Slurm hides
 * the GPUs of other tasks through a control group, and numbers each task's own from 0. */
#include "runtime/visible.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "runtime/nvidia.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static uint64_t hash_text(uint64_t hash, const char *text)
{
    return hash_bytes(hash, text, strlen(text) + 1);
}

/* Adds the variables through which a launcher gives each rank its own devices. */
static uint64_t hash_variables(uint64_t hash)
{
    static const char *const names[] = {"CUDA_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES",
                                        "GPU_DEVICE_ORDINAL", "ZE_AFFINITY_MASK"};
    for (int n = 0; n < COUNT_OF(names); n++) {
        const char *value = getenv(names[n]);
        hash = hash_text(hash, value ? value : "");
    }
    return hash;
}

/* Adds the names of the device files that match a pattern and that the control group allows. */
static uint64_t hash_files(uint64_t hash, const char *pattern)
{
    glob_t files;
    if (glob(pattern, 0, NULL, &files) != 0)
        return hash;
    for (size_t f = 0; f < files.gl_pathc; f++)
        if (access(files.gl_pathv[f], R_OK | W_OK) == 0)
            hash = hash_text(hash, files.gl_pathv[f]);
    globfree(&files);
    return hash;
}

uint64_t visible_devices_hash(bool asks_cuda)
{
    const uint64_t identity = asks_cuda ? nvidia_identity() : 0;
    if (identity != 0)
        return identity;
    return hash_files(hash_files(hash_variables(0), "/dev/dri/renderD*"), "/dev/nvidia[0-9]*");
}
