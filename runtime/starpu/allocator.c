/* StarPU's variable interface, with other functions to allocate and free the copies. */
#include "runtime/starpu/allocator.h"

#include "runtime/slabs.h"

#include <errno.h>

static struct slabs slabs[STARPU_MAXNODES];
static struct starpu_data_interface_ops small_data, large_data;
static bool is_active;

/* Spica does the counting, since StarPU never takes a failed allocation off its count. */
static uintptr_t take_from_node(unsigned node, size_t bytes)
{
    if (starpu_memory_allocate(node, bytes, 0) != 0)
        return 0;
    const uintptr_t start = starpu_malloc_on_node_flags(node, bytes, 0);
    if (!start)
        starpu_memory_deallocate(node, bytes);
    return start;
}

static void give_to_node(unsigned node, uintptr_t start, size_t bytes)
{
    starpu_free_on_node_flags(node, start, bytes, 0);
    starpu_memory_deallocate(node, bytes);
}

static starpu_ssize_t allocate_small(void *interface, unsigned node)
{
    const starpu_ssize_t bytes =
        starpu_interface_variable_ops.allocate_data_on_node(interface, node);
    if (bytes != -ENOMEM || !slabs_trim(&slabs[node]))
        return bytes;
    return starpu_interface_variable_ops.allocate_data_on_node(interface, node);
}

static starpu_ssize_t allocate_large(void *interface, unsigned node)
{
    if (node == STARPU_MAIN_RAM)
        return starpu_interface_variable_ops.allocate_data_on_node(interface, node);
    struct starpu_variable_interface *copy = interface;
    copy->ptr = copy->dev_handle = slabs_take(&slabs[node], copy->elemsize);
    copy->offset = 0;
    return copy->ptr ? (starpu_ssize_t)copy->elemsize : -ENOMEM;
}

static void free_large(void *interface, unsigned node)
{
    struct starpu_variable_interface *copy = interface;
    if (node == STARPU_MAIN_RAM)
        starpu_interface_variable_ops.free_data_on_node(interface, node);
    else
        slabs_give(&slabs[node], copy->ptr);
    copy->ptr = copy->dev_handle = 0;
}

void allocator_begin(void)
{
    small_data = large_data = starpu_interface_variable_ops;
    small_data.allocate_data_on_node = allocate_small;
    large_data.allocate_data_on_node = allocate_large;
    large_data.free_data_on_node = free_large;
    large_data.dontcache = 1;
    for (unsigned node = 0; node < STARPU_MAXNODES; node++)
        slabs[node] = (struct slabs){.lock = PTHREAD_MUTEX_INITIALIZER,
                                     .take = take_from_node,
                                     .give = give_to_node,
                                     .source = node};
    is_active = true;
}

void allocator_end(void)
{
    for (unsigned node = 0; is_active && node < STARPU_MAXNODES; node++)
        slabs_forget(&slabs[node]);
    is_active = false;
}

starpu_data_handle_t allocator_register(int home_node, void *start, size_t bytes)
{
    struct starpu_variable_interface home = {.id = STARPU_VARIABLE_INTERFACE_ID,
                                             .ptr = (uintptr_t)start,
                                             .dev_handle = (uintptr_t)start,
                                             .elemsize = bytes};
    struct starpu_data_interface_ops *ours = bytes > LEAST_SLAB_BLOCK ? &large_data : &small_data;
    starpu_data_handle_t handle;
    starpu_data_register(&handle, home_node, &home,
                         is_active ? ours : &starpu_interface_variable_ops);
    return handle;
}

/* The data of one task may lie in all the shared slabs, which eviction then cannot free. The other
 * half of the budget still holds the rest of that task's data. OpenCL's buffers are not addresses,
 * and so cannot be shared. */
void allocator_set_budget(unsigned node, size_t bytes)
{
    slabs[node].most_shared = starpu_node_get_kind(node) == STARPU_CUDA_RAM ? bytes / 2 : 0;
}

void allocator_trim(unsigned node)
{
    if (is_active)
        slabs_trim(&slabs[node]);
}
