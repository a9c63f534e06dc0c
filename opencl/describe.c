/* Checks that an OpenCL device will do, and finds its name and nominal rates. OpenCL reports
 * neither the width of a compute unit nor that of the memory bus, so the rates assume values that
 * are typical of the vendor. A calibration replaces them. */
#include "base/status.h"
#include "opencl/program.h"

#include <CL/cl_ext.h>
#include <stdio.h>

enum {
    VENDOR_AMD = 0x1002,
    VENDOR_NVIDIA = 0x10de,
    UNKNOWN_MEGAHERTZ = 1000,
    MOST_DIMENSIONS = 16
};

static spica_status ask(cl_device_id id, cl_device_info what, size_t bytes, void *answer)
{
    return opencl_status(clGetDeviceInfo(id, what, bytes, answer, NULL), "clGetDeviceInfo");
}

/* An integer property of a device, or 0 if the device does not report it. */
static cl_uint number(cl_device_id id, cl_device_info what)
{
    cl_uint answer;
    return clGetDeviceInfo(id, what, sizeof answer, &answer, NULL) == CL_SUCCESS ? answer : 0;
}

/* The double-precision fused multiply-adds that a compute unit starts in a cycle. */
static int double_units(cl_device_id id, const char *name)
{
    switch (number(id, CL_DEVICE_VENDOR_ID)) {
    case VENDOR_NVIDIA:
        return nvidia_double_units((int)number(id, CL_DEVICE_COMPUTE_CAPABILITY_MAJOR_NV),
                                   (int)number(id, CL_DEVICE_COMPUTE_CAPABILITY_MINOR_NV));
    case VENDOR_AMD:
        if (strstr(name, "gfx90a") || strstr(name, "gfx94") || strstr(name, "gfx95"))
            return 64;
        return strstr(name, "gfx906") || strstr(name, "gfx908") ? 32 : 4;
    default:
        return max32(2, (int32_t)number(id, CL_DEVICE_NATIVE_VECTOR_WIDTH_DOUBLE));
    }
}

/* Fails unless the device allows a work-group of THREADS along its first dimension. */
static spica_status check_group_size(cl_device_id id, const char *name)
{
    size_t in_all, along[MOST_DIMENSIONS];
    TRY(ask(id, CL_DEVICE_MAX_WORK_GROUP_SIZE, sizeof in_all, &in_all));
    TRY(ask(id, CL_DEVICE_MAX_WORK_ITEM_SIZES, sizeof along, along));
    const size_t most = along[0] < in_all ? along[0] : in_all;
    if (most < THREADS)
        return FAIL(SPICA_ERROR_RESOURCE,
                    "the OpenCL device %s has work-groups of at most %zu, and Spica needs %d", name,
                    most, THREADS);
    return SPICA_OK;
}

spica_status opencl_describe(cl_device_id id, struct processor *processor)
{
    char name[1024] = "";
    cl_device_type type;
    cl_device_fp_config doubles;
    TRY(ask(id, CL_DEVICE_NAME, sizeof name - 1, name));
    TRY(ask(id, CL_DEVICE_TYPE, sizeof type, &type));
    TRY(ask(id, CL_DEVICE_DOUBLE_FP_CONFIG, sizeof doubles, &doubles));
    if (doubles == 0)
        return FAIL(SPICA_ERROR_RESOURCE, "the OpenCL device %s has no double precision", name);
    TRY(check_group_size(id, name));

    const cl_uint megahertz = number(id, CL_DEVICE_MAX_CLOCK_FREQUENCY);
    const double cycles = 1e6 * (megahertz > 0 ? megahertz : UNKNOWN_MEGAHERTZ) *
                          max32(1, (int32_t)number(id, CL_DEVICE_MAX_COMPUTE_UNITS));
    const cl_uint vendor = number(id, CL_DEVICE_VENDOR_ID);
    const bool is_host = (type & CL_DEVICE_TYPE_CPU) != 0;
    const bool has_wide_units = !is_host && (vendor == VENDOR_AMD || vendor == VENDOR_NVIDIA);
    *processor = (struct processor){.kind = PROCESSOR_OPENCL,
                                    .flop_rate = 2 * cycles * double_units(id, name),
                                    .byte_rate = cycles * (has_wide_units ? 8 : 2),
                                    .is_host = is_host};
    snprintf(processor->name, sizeof processor->name, "%.*s", (int)sizeof processor->name - 1,
             name);
    return SPICA_OK;
}
