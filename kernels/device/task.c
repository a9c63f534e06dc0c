#include "kernels/device/task.h"

#include "base/status.h"

#define SIGNATURE(constant, name, arrays) {#name "_on_device", sizeof(struct name##_shape), arrays},
const struct signature kernel_signatures[KERNEL_COUNT] = {KERNEL_LIST(SIGNATURE)};

const struct processor *device_processor(const struct device *device)
{
    return &device->processor;
}

void device_close(struct device *device)
{
    if (device)
        device->driver->close(device);
}

void device_begin(struct device *device, const struct binding *bindings, int32_t count, bool exact)
{
    device->bindings = bindings;
    device->binding_count = count;
    device->own_kernels_only = exact;
    for (int32_t b = 0; b < count; b++)
        device->own_kernels_only |= bindings[b].offset + bindings[b].bytes > device->reach;
    device->negligible = 0;
    device->has_checked = false;
    device->use = (struct device_use){0};
    device->status = SPICA_OK;
}

struct device_use device_use_of(const struct device *device)
{
    return device->use;
}

void device_drop_below(struct device *device, real negligible)
{
    device->negligible = negligible;
}

spica_status device_end(struct device *device)
{
    device->bindings = NULL;
    device->binding_count = 0;
    if (device->status == SPICA_OK && device->driver->flush)
        return device->driver->flush(device);
    return device->status;
}

struct array find_array(struct device *device, const void *elements, size_t size, int64_t first,
                        int64_t end)
{
    if (!elements || first >= end || device->status != SPICA_OK)
        return (struct array){0};
    const uintptr_t address = (uintptr_t)elements + (uintptr_t)first * size;
    const size_t bytes = (size_t)(end - first) * size;
    for (int32_t b = 0; b < device->binding_count; b++) {
        const struct binding *binding = &device->bindings[b];
        const size_t skipped = address - (uintptr_t)binding->address;
        const size_t offset = binding->offset + skipped;
        if (skipped < binding->bytes && bytes <= binding->bytes - skipped && offset % size == 0)
            return (struct array){binding->memory, (int64_t)(offset / size) - first};
    }
    device->status = FAIL(SPICA_ERROR_ARGUMENT,
                          "a task uses %zu bytes that are not bound to the device's memory", bytes);
    return (struct array){0};
}

struct operand find_tile(struct device *device, const struct tile *tile)
{
    int64_t extent = 0;
    if (tile->rows > 0 && tile->columns > 0)
        extent = tile->ld == PACKED ? trapezoid_size(tile->rows, tile->columns)
                                    : (int64_t)(tile->columns - 1) * tile->ld + tile->rows;
    const struct array array = FIND(device, tile->a, 0, extent);
    return (struct operand){array.memory,
                            {array.offset, tile->rows, tile->columns, 1, tile->ld, tile->first_row,
                             tile->first_column}};
}

struct entry_arrays find_entries(struct device *device, struct front_entries a,
                                 struct range columns)
{
    if (range_size(columns) <= 0)
        return (struct entry_arrays){0};
    const int64_t first = a.start[columns.first];
    const int64_t end = a.start[columns.end];
    return (struct entry_arrays){FIND(device, a.start, columns.first, (int64_t)columns.end + 1),
                                 FIND(device, a.row, first, end),
                                 FIND(device, a.value, first, end)};
}

void launch(struct device *device, struct launch launch)
{
    if (launch.groups[0] > 0 && launch.groups[1] > 0)
        QUEUE(device, launch, &launch);
}

bool copy_now(struct device *device, struct copy copy)
{
    if (device->status == SPICA_OK && copy.bytes > 0) {
        device->status = device->driver->copy(device, &copy);
        device->use.moved += (double)copy.bytes;
    }
    return device->status == SPICA_OK;
}

bool device_download(struct device *device, void *to, const void *bound, size_t bytes)
{
    const struct array from = find_array(device, bound, 1, 0, (int64_t)bytes);
    return copy_now(device, (struct copy){to, from.memory, from.offset, bytes, false});
}

bool device_upload(struct device *device, void *bound, const void *from, size_t bytes)
{
    const struct array to = find_array(device, bound, 1, 0, (int64_t)bytes);
    return copy_now(device, (struct copy){(void *)from, to.memory, to.offset, bytes, true});
}

void *flags_for_check(struct device *device)
{
    if (!device->has_checked && device->status == SPICA_OK)
        device->status = device->driver->reset_findings(device);
    device->has_checked = true;
    return device->flags;
}

const struct findings *device_findings(struct device *device)
{
    static const struct findings none = {NO_COLUMN, NO_COLUMN};
    if (!device->has_checked || device->status != SPICA_OK)
        return &none;
    struct findings *answer = &device->answers[device->next_answer];
    device->next_answer = (device->next_answer + 1) % DEVICE_ANSWERS;
    device->status = device->driver->fetch_findings(device, answer);
    return device->status == SPICA_OK ? answer : &none;
}
